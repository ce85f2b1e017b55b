import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import packet from 'dns-packet';
import { expect, onTestFinished, test, vi } from 'vitest';
import { opt } from '../../../analysis/capture/build.fixture.ts';
import { a, cname, rrsig } from '../../../analysis/expectations/asked.fixture.ts';
import { SCHEMES } from '../../../zones/scheme.ts';
import { askTcp, askUdp, framed, onFrame } from '../dns/transport.ts';
import { completeAnswer, query } from './priming/material.fixture.ts';
import { RULES } from './priming/rules.ts';
import { serve } from './serve.ts';

/** Starts a proxy on two loopback addresses, in front of a mock that answers with `reply(query, transport)`. */
async function start(reply, rules = [{ id: 'x7', action: { kind: 'simulate', rules: RULES.x7 } }]) {
  const tcp = createServer((socket) => {
    socket.on('error', () => {});
    onFrame(socket, (asked) => socket.write(framed(reply(asked, 'tcp'))));
  });
  await once(tcp.listen(0, '127.53.0.1'), 'listening');
  const { port } = tcp.address();
  const udp = createSocket('udp4', (asked, from) => udp.send(reply(asked, 'udp'), from.port, from.address));
  await once(udp.bind(port, '127.53.0.1'), 'listening');
  const upstream = { host: '127.53.0.1', port };
  const stop = await serve({
    listeners: ['127.53.0.2', '127.53.0.3'].map((host) => ({ host, port, upstream })),
    rules,
    control: { host: '127.53.0.4', port },
  });
  onTestFinished(() => {
    stop();
    tcp.close();
    udp.close();
  });
  return { port, tcp };
}

const echo = (asked, transport) => Buffer.concat([asked, Buffer.from(transport)]);

test('each priming response is built from what the real server says now, and comes from the address asked', async () => {
  let scheme = SCHEMES[0];
  const { port } = await start(() => completeAnswer(scheme));
  expect(await askUdp('127.53.0.2', port, query())).toHaveLength(508);
  scheme = SCHEMES[2];
  expect(await askUdp('127.53.0.3', port, query())).toHaveLength(504);
  expect(await askTcp('127.53.0.3', port, query({ size: 512, dnssec: true }))).toHaveLength(8555);
});

test.each([
  ['another name', query({ name: 'example' })],
  ['another type', query({ type: 'SOA' })],
  ['an unknown EDNS version', query({ size: 1232, ednsVersion: 1 })],
  ['another opcode', query({ flags: 4 << 11 })],
  ['a short message', Buffer.from('abc')],
])('%s passes unchanged over the same transport', async (_, asked) => {
  const { port } = await start((wire, transport) =>
    wire.subarray(2).equals(asked.subarray(2)) ? echo(wire, transport) : completeAnswer(SCHEMES[0]),
  );
  expect(await askUdp('127.53.0.2', port, asked)).toEqual(echo(asked, 'udp'));
  expect(await askTcp('127.53.0.2', port, asked)).toEqual(echo(asked, 'tcp'));
});

test('clients that use one id at the same time each get their own answer', async () => {
  const { port } = await start(echo);
  const queries = Array.from({ length: 50 }, (_, index) => query({ id: 7, name: `tld${index}` }));
  const answers = await Promise.all(queries.map((asked) => askUdp('127.53.0.2', port, asked)));
  expect(answers).toEqual(queries.map((asked) => echo(asked, 'udp')));
});

test("a real server's refusal is passed on", async () => {
  const { port } = await start((asked) => Buffer.from(asked).fill(0x80, 2, 3).fill(5, 3, 4));
  expect(packet.decode(await askUdp('127.53.0.2', port, query()))).toMatchObject({ id: 7, rcode: 'REFUSED' });
});

test('queries that share a segment or span two are all answered, also after the client has finished', async () => {
  const { port } = await start((asked) =>
    asked.length > 17 && asked[12] ? asked : completeAnswer(SCHEMES[0]),
  );
  const stream = Buffer.concat(
    [query({ id: 1 }), query({ id: 2, name: 'example' }), query({ id: 3 })].map(framed),
  );
  const socket = connect(port, '127.53.0.2');
  const ids = [];
  onFrame(socket, (answer) => ids.push(answer.readUInt16BE(0)));
  socket.write(stream.subarray(0, -5));
  await once(socket, 'data');
  socket.end(stream.subarray(-5));
  await once(socket, 'close');
  expect(ids.sort()).toEqual([1, 2, 3]);
});

test('without the real server, a connection is closed with no answer', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const { port, tcp } = await start(echo);
  await once(tcp.close(), 'close');
  for (const asked of [query(), query({ type: 'SOA' })])
    await expect(askTcp('127.53.0.2', port, asked)).rejects.toThrow(/closed without an answer|ECONNRESET/);
  expect(log).toHaveBeenCalledWith(expect.stringContaining('ECONNREFUSED'));
});

const strip = (id, match, ...parts) => ({ id, match, action: { kind: 'strip', parts } });
const types = (wire) => packet.decode(wire).answers.map(({ type }) => type);
const control = async (port, rules = null) =>
  JSON.parse(await askTcp('127.53.0.4', port, Buffer.from(JSON.stringify(rules))));

/** Answers with a signed CNAME, the signed address of its target, and one record in each other section. */
function signedChain(wire) {
  const { id, questions } = packet.decode(wire);
  const { name } = questions[0];
  const answers = [cname(name, 'b.zone'), rrsig(name, 'CNAME'), a('b.zone'), rrsig('b.zone', 'A')];
  const others = { authorities: [a('c.zone')], additionals: [a('d.zone'), opt()] };
  return packet.encode({ type: 'response', id, questions, answers, ...others });
}

test('`nth` counts for each name, over both transports and whatever the letter case', async () => {
  const match = { names: ['a.zone.', 'e.zone.'], type: 'A', nth: 1 };
  const { port } = await start(signedChain, [strip('first', match, 'signatures')]);
  const count = async (ask, name, type = 'A') =>
    types(await ask('127.53.0.2', port, query({ name, type }))).length;
  expect(await count(askUdp, 'a.zone', 'NS')).toBe(4);
  expect(await count(askUdp, 'other.zone')).toBe(4);
  expect(await count(askUdp, 'A.zOne')).toBe(2);
  expect(await count(askTcp, 'a.zone')).toBe(4);
  expect(await count(askTcp, 'e.zone')).toBe(2);
  expect(await control(port)).toEqual({ first: { 1: 2 } });
});

test('rules add up, can be replaced while the proxy runs, and keep their counts', async () => {
  const { port } = await start(signedChain, []);
  const ask = (send, address) => send(address, port, query({ name: 'a.zone', type: 'A' }));
  const rules = [
    strip('address', { addresses: ['127.53.0.2'] }, 'cname-target', 'all-but-answer'),
    strip('tcp', { transport: 'tcp' }, 'signatures'),
  ];
  expect(await control(port, rules)).toEqual({ address: {}, tcp: {} });
  expect(packet.decode(await ask(askUdp, '127.53.0.2'))).toMatchObject({
    answers: [{ data: 'b.zone' }, { data: { typeCovered: 'CNAME' } }],
    ...{ id: 7, authorities: [], additionals: [{ type: 'OPT', flag_do: true }] },
  });
  expect(types(await ask(askTcp, '127.53.0.2'))).toEqual(['CNAME']);
  expect(types(await ask(askTcp, '127.53.0.3'))).toEqual(['CNAME', 'A']);
  await control(port, []);
  expect(types(await ask(askTcp, '127.53.0.2'))).toHaveLength(4);
  expect(await control(port)).toEqual({ address: { 1: 2 }, tcp: { 1: 2 } });
});

test('a malformed query meets only rules that ask nothing of its question, and its response passes whole', async () => {
  const rules = [strip('all', {}, 'signatures'), strip('root', { names: ['.'] }, 'signatures')];
  const { port } = await start(echo, rules);
  expect(String(await askUdp('127.53.0.2', port, Buffer.from('abc')))).toBe('abcudp');
  expect(await control(port)).toEqual({ all: { 1: 1 }, root: {} });
});
