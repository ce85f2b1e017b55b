import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import packet from 'dns-packet';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SCHEMES } from '../../zones/scheme.ts';
import { completeAnswer, query } from './material.fixture.ts';
import { RULES } from './rules.ts';
import { serve } from './serve.ts';
import { askTcp, askUdp, framed, onFrame } from './upstream.ts';

/** A front on two loopback addresses, before a mock that answers with `reply(query, transport)`. */
async function start(reply) {
  const tcp = createServer((socket) => {
    socket.on('error', () => {});
    onFrame(socket, (asked) => socket.write(framed(reply(asked, 'tcp'))));
  });
  await once(tcp.listen(0, '127.53.0.1'), 'listening');
  const { port } = tcp.address();
  const udp = createSocket('udp4', (asked, from) => udp.send(reply(asked, 'udp'), from.port, from.address));
  await once(udp.bind(port, '127.53.0.1'), 'listening');
  const upstream = { address: '127.53.0.1', port };
  const stop = await serve({
    fronts: [{ addresses: ['127.53.0.2', '127.53.0.3'], port, upstream, rules: RULES.x7 }],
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
