// This sender stands in dnsperf's place. It is about as fast, needs no start for each tick, and also counts the
// AD flag and retries over TCP. `npm run bench -- workloads` compares the two.

import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { FLAG } from '../dns/message.ts';
import { askTcp } from '../dns/transport.ts';
import type { QueryFlag } from './pattern.ts';
import { toWire } from './query.ts';
import { openQuestions, type QuestionSource } from './questions.ts';

/** A batch is a run of a workload's queries to one resolver. Times are in seconds. */
export interface Batch {
  source: QuestionSource;
  position: number;
  count: number;
  address: string;
  port?: number;
  /** The capture leaves out the packets of this port of the client. */
  ownPort: number;
  flags: QueryFlag[];
  /** Up to this many queries are open at once. */
  concurrency: number;
  timeout: number;
  /** No more queries are sent once those that failed have taken this long. */
  patience: number;
}

export interface BatchResult {
  position: number;
  /** This counts the queries by their response's code, or under -1 if there was none. */
  rcodes: Record<number, number>;
  validated: number;
  /** This counts the responses by the tenths of a millisecond that they took. */
  delays: Record<number, number>;
  failedSeconds: number;
}

export const UNANSWERED = -1;

const HEADER_BYTES = 12;
const OPT_BYTES = 11;
const SWEEP_MS = 50;

/** BIND drops the queries beyond ten that wait for one answer. That would come of our pace, and be no finding. */
const MOST_ALIKE = 8;

/** Anything but NOERROR and NXDOMAIN is a failure. */
const hasFailed = (rcode: number) => rcode !== 0 && rcode !== 3;

export async function sendBatch(batch: Batch, signal?: AbortSignal): Promise<BatchResult> {
  const { address, port = 53, concurrency, timeout } = batch;
  const template = toWire({ name: '.', type: 'A', flags: batch.flags }, 0);
  const [header, opt] = [template.toString('latin1', 0, HEADER_BYTES), template.subarray(-OPT_BYTES)];
  const optText = opt.toString('latin1');
  const result = { rcodes: {}, validated: 0, delays: {}, failedSeconds: 0 } as BatchResult;
  const open = new Map<number, { question: string; wire: Buffer; sentAt: number; overTcp?: true }>();
  const questions = openQuestions(batch.source, batch.position);
  const socket = createSocket({ type: 'udp4', recvBufferSize: 4_000_000 });
  let [left, id] = [batch.count, Math.floor(Math.random() * 0x10000)];

  const alike = new Map<string, number>();
  let next: string | undefined;

  const fill = () => {
    while (left > 0 && open.size < concurrency && result.failedSeconds < batch.patience && !signal?.aborted) {
      next ??= questions.next();
      const [question, same] = [next, alike.get(next) ?? 0];
      if (same >= MOST_ALIKE) break;
      alike.set(question, same + 1);
      next = undefined;
      do id = (id + 1) & 0xffff;
      while (open.has(id));
      const wire = Buffer.from(header + question + optText, 'latin1');
      wire.writeUInt16BE(id);
      open.set(id, { question, wire, sentAt: performance.now() });
      left--;
      socket.send(wire);
    }
    if (open.size === 0) socket.emit('done');
  };
  const finish = (ownId: number, response?: Buffer) => {
    const sent = open.get(ownId);
    if (!sent) return;
    open.delete(ownId);
    const same = alike.get(sent.question) ?? 1;
    if (same > 1) alike.set(sent.question, same - 1);
    else alike.delete(sent.question);
    const [flags, ms] = [response?.readUInt16BE(2) ?? 0, performance.now() - sent.sentAt];
    const [rcode, tenths] = [response ? flags & FLAG.RCODE : UNANSWERED, Math.round(10 * ms)];
    result.rcodes[rcode] = (result.rcodes[rcode] ?? 0) + 1;
    if (response) result.delays[tenths] = (result.delays[tenths] ?? 0) + 1;
    if (flags & FLAG.AD) result.validated++;
    if (hasFailed(rcode)) result.failedSeconds += ms / 1000 / concurrency;
    fill();
  };
  socket.on('message', (response) => {
    if (response.length < HEADER_BYTES) return;
    const ownId = response.readUInt16BE(0);
    const sent = open.get(ownId);
    if (!sent || sent.overTcp) return;
    if (!(response.readUInt16BE(2) & FLAG.TC)) return finish(ownId, response);
    sent.overTcp = true;
    const msLeft = Math.max(1, sent.sentAt + 1000 * timeout - performance.now());
    void askTcp(address, port, sent.wire, undefined, msLeft)
      .then((whole) => (whole.length < HEADER_BYTES ? undefined : whole))
      .catch(() => undefined)
      .then((whole) => finish(ownId, whole));
  });
  const sweep = setInterval(() => {
    const due = signal?.aborted ? Infinity : performance.now() - 1000 * timeout;
    for (const [ownId, { sentAt, overTcp }] of open) if (sentAt < due && !overTcp) finish(ownId);
  }, SWEEP_MS);

  try {
    await once(socket.bind(batch.ownPort), 'listening');
    socket.connect(port, address);
    await once(socket, 'connect');
    await new Promise((resolve, reject) => {
      // A query to a port where nothing listens runs into its timeout.
      socket.on('error', (error: NodeJS.ErrnoException) => error.code !== 'ECONNREFUSED' && reject(error));
      socket.once('done', resolve);
      fill();
    });
    return { ...result, position: questions.position };
  } finally {
    left = 0;
    clearInterval(sweep);
    socket.close();
    questions.close();
  }
}
