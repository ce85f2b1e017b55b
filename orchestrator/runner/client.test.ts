import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { PassThrough } from 'node:stream';
import dns from 'dns-packet';
import { expect, onTestFinished, test } from 'vitest';
import { serveCalls } from '../programs/client/calls.ts';
import { framed, onFrame } from '../programs/dns/transport.ts';
import { Client } from './client.ts';

/** Joins both ends of the client in this process. */
function startClient(ended = new Promise(() => {})) {
  const [stdin, stdout] = [new PassThrough(), new PassThrough()];
  serveCalls(stdin, stdout);
  return new Client({ stdin, stdout, ended });
}

function ask(
  port,
  { timeout = 600, flags = [], client = startClient(), signal = new AbortController().signal, ...lane },
) {
  const queries = [{ name: 'x-{n}.', type: 'A', flags, timeout }];
  return client.ask([{ address: '127.0.0.1', port, queries, count: 3, ...lane }], signal);
}

/** Starts a server that notes each query, and answers with the flags that `flagsOf` gives for its transport. */
async function startServer(flagsOf) {
  const seen = [];
  const respond = (wire, transport) => {
    const query = dns.decode(wire);
    seen.push({ ...query, transport });
    return dns.encode({ ...query, type: 'response', flags: flagsOf[transport] });
  };
  const tcp = createServer((socket) => onFrame(socket, (wire) => socket.write(framed(respond(wire, 'tcp')))));
  await once(tcp.listen(0, '127.53.1.1'), 'listening');
  const { port } = tcp.address();
  const udp = createSocket('udp4', (wire, from) => udp.send(respond(wire, 'udp'), from.port, from.address));
  await once(udp.bind(port, '127.53.1.1'), 'listening');
  onTestFinished(() => void [tcp.close(), udp.close()]);
  return { seen, tcp, udp, port, ask: (lane) => ask(port, { address: '127.53.1.1', ...lane }) };
}

/** Sends three queries to a server on loopback that holds its answers back until it has `batch` queries. */
async function eventsOf(batch, lane) {
  const server = createSocket('udp4').bind(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const [events, held, ids] = [[], [], new Set()];
  const allCame = new Promise((resolve) => {
    server.on('message', (query, { port }) => {
      events.push('query');
      if (ids.add(query.readUInt16BE(0)).size === 3) resolve();
      if (held.push(query) < batch) return;
      for (const one of held.splice(0)) {
        events.push('answer');
        server.send(one, port, '127.0.0.1');
      }
    });
  });
  const [[last]] = await Promise.all([ask(server.address().port, lane), allCame]);
  return [...events, last ? 'got it' : 'got none'].join(' ');
}

test('at a rate, queries go out unanswered, and the lane ends with the last answer', async () => {
  expect(await eventsOf(3, { interval: 0.01 })).toBe('query query query answer answer answer got it');
});

test('without a rate, each query waits for the answer to the last, or for its timeout', async () => {
  expect(await eventsOf(1, {})).toBe('query answer query answer query answer got it');
  expect(await eventsOf(4, { timeout: 0.05 })).toBe('query query query got none');
});

test('over TCP a response may come in parts, and a refused connection ends its query', async () => {
  const server = createServer({ noDelay: true }, (socket) =>
    socket.on('data', (framed) => {
      socket.write(framed.subarray(0, 1));
      setTimeout(() => socket.write(framed.subarray(1)), 20);
    }),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  const [response] = await ask(port, { transport: 'tcp' });
  expect(dns.decode(response).questions).toMatchObject([{ name: 'x-3' }]);
  await once(server.close(), 'close');
  expect(await ask(port, { transport: 'tcp' })).toEqual([undefined]);
});

test('a lane without queries ends at once', async () => {
  expect(await ask(9, { count: 0 })).toEqual([undefined]);
});

test('a query has EDNS, and the flags that it is given', async () => {
  const { seen, ask } = await startServer({});
  await ask({ count: 1, flags: ['rd', 'ad'] });
  await ask({ count: 1, flags: ['cd', 'do'] });
  expect(seen).toMatchObject([
    { flag_rd: true, flag_ad: true, flag_cd: false, additionals: [{ udpPayloadSize: 1232, flag_do: false }] },
    { flag_rd: false, flag_ad: false, flag_cd: true, additionals: [{ flag_do: true }] },
  ]);
});

const SERVFAIL = 2;

test('after a truncated response the same query goes over TCP, unless the lane says udp', async () => {
  const { seen, ask, tcp } = await startServer({ udp: dns.TRUNCATED_RESPONSE, tcp: SERVFAIL });
  expect(dns.decode((await ask({ count: 1 }))[0])).toMatchObject({ rcode: 'SERVFAIL', flag_tc: false });
  expect(seen.splice(0, 2)).toSatisfy(([one, two]) => two.transport === 'tcp' && two.id === one.id);
  expect(dns.decode((await ask({ count: 1, transport: 'udp' }))[0]).flag_tc).toBe(true);
  expect(seen).toHaveLength(1);
  await once(tcp.close(), 'close');
  expect(await ask({ count: 1 })).toEqual([undefined]);
});

test('an abort ends the queries of its own call, and no others', async () => {
  const { seen, ask, udp } = await startServer({});
  const [client, controller] = [startClient(), new AbortController()];
  const aborted = ask({ client, signal: controller.signal, count: 1e6, interval: 0.01 });
  await once(udp, 'message');
  controller.abort(new Error('stop'));
  await expect(aborted).rejects.toThrow('stop');
  await ask({ client, interval: 0.02 });
  seen.length = 0;
  await ask({ client, interval: 0.02 });
  expect(seen).toHaveLength(3);
});

test('if the client ends, open and later calls fail with its error output', async () => {
  const client = startClient(Promise.resolve({ code: 1, stderr: 'out of memory' }));
  for (const _ of ['open', 'later'])
    await expect(ask(9, { client, count: 0, delay: 0.05 })).rejects.toThrow('It ended early. out of memory');
});

test('a server that gives no authoritative answer is reported after the deadline', async () => {
  const { port } = await startServer({ tcp: dns.AUTHORITATIVE_ANSWER });
  const checks = [{ address: '127.53.1.1', port, name: '.', type: 'SOA', flags: [] }];
  expect(await startClient().call('awaitAnswers', { checks, seconds: 0 }, new AbortController().signal)).toBe(
    0,
  );
});
