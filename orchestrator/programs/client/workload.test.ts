import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import dns from 'dns-packet';
import { expect, onTestFinished, test } from 'vitest';
import { encodeName } from '../../../common/dns-names.ts';
import { encodeQuestion } from '../dns/message.ts';
import { framed, onFrame } from '../dns/transport.ts';
import { sendBatch } from './workload.ts';

const ADDRESS = '127.53.2.1';
const FLAGS = { valid: dns.AUTHENTIC_DATA, missing: 3, broken: 2, large: dns.TRUNCATED_RESPONSE };

/** Sends these names to a server on loopback, which treats each by its first label. */
async function send(names, more) {
  const dir = mkdtempSync(join(tmpdir(), 'rootlab-test-'));
  const questions = names.map((name) => framed(Buffer.from(encodeQuestion(encodeName(name), 1), 'latin1')));
  writeFileSync(join(dir, 'questions'), Buffer.concat(questions));
  const seen = [];
  const respond = (query, flags) => dns.encode({ ...query, type: 'response', flags });
  const tcp = createServer((socket) =>
    onFrame(socket, (wire) => socket.write(framed(respond(dns.decode(wire), 5)))),
  );
  await once(tcp.listen(0, ADDRESS), 'listening');
  const { port } = tcp.address();
  const udp = createSocket('udp4', (wire, from) => {
    const query = dns.decode(wire);
    seen.push(query.questions[0].name);
    const flags = FLAGS[seen.at(-1).split('.')[0]];
    if (flags) udp.send(respond(query, flags), from.port, from.address);
  });
  await once(udp.bind(port, ADDRESS), 'listening');
  onTestFinished(() => void [tcp.close(), udp.close(), rmSync(dir, { recursive: true })]);
  const batch = {
    source: { path: join(dir, 'questions') },
    position: 0,
    count: names.length,
    address: ADDRESS,
    port,
  };
  const usual = { ownPort: 0, flags: ['rd'], concurrency: 5, timeout: 60, patience: 600 };
  return { seen, ...(await sendBatch({ ...batch, ...usual, ...more })) };
}

test('each response is counted once by its code, and a truncated one by that of its retry over TCP', async () => {
  const { rcodes, validated } = await send(['valid', 'missing', 'broken', 'large', 'valid']);
  expect({ rcodes, validated }).toEqual({ rcodes: { 0: 2, 2: 1, 3: 1, 5: 1 }, validated: 2 });
});

test('a file longer than one read is sent in order, and then starts again', async () => {
  const names = Array.from({ length: 1500 }, (_, index) => `valid.${'x'.repeat(50)}.${index}`);
  const { seen } = await send(names, { count: 1600 });
  expect(seen).toEqual([...names, ...names.slice(0, 100)]);
});

test('the client stops once its failed queries have used up its patience', async () => {
  const { rcodes } = await send(['silent'], { count: 100, concurrency: 1, timeout: 0.1, patience: 0.1 });
  expect(rcodes).toEqual({ '-1': 1 });
});

test('no more than eight queries wait for the same answer', async () => {
  const { seen } = await send(['silent'], { count: 100, concurrency: 100, timeout: 0.2, patience: 0.001 });
  expect(seen).toHaveLength(8);
});
