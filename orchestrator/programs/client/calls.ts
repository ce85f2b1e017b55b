import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { askTcp } from '../dns/transport.ts';
import { type AnswerCheck, awaitAnswers } from './await-answers.ts';
import { runLane } from './lane.ts';
import type { Lane } from './pattern.ts';
import { Stub } from './stub.ts';
import { sendBatch } from './workload.ts';

const callsOf = (stub: Stub) => ({
  /** Gives each lane's last response in hexadecimal, or null. */
  ask: (lanes: Lane[], signal: AbortSignal) =>
    Promise.all(lanes.map(async (lane) => (await runLane(stub, lane, signal))?.toString('hex') ?? null)),
  workload: sendBatch,
  awaitAnswers: ({ checks, seconds }: { checks: AnswerCheck[]; seconds: number }) =>
    awaitAnswers(checks, seconds),
  /** Exchanges one message with the control port of a proxy. */
  control: async ({ host, port, text }: { host: string; port: number; text: string }) =>
    (await askTcp(host, port, Buffer.from(text))).toString(),
});

/** The runner can make these calls to the client. */
export type Calls = ReturnType<typeof callsOf>;

/** A request without a `call` cancels the earlier one with its id. */
export interface Request {
  id: number;
  call?: keyof Calls;
  argument?: unknown;
}

export interface Reply {
  id: number;
  result?: unknown;
  error?: string;
}

/** Serves requests side by side. Each request and each reply is a line of JSON. */
export function serveCalls(input: Readable, output: Writable): void {
  const calls = callsOf(new Stub());
  const running = new Map<number, AbortController>();
  createInterface(input).on('line', async (line) => {
    const { id, call, argument }: Request = JSON.parse(line);
    if (!call) return running.get(id)?.abort();
    const controller = new AbortController();
    running.set(id, controller);
    const reply: Reply = await calls[call](argument as never, controller.signal).then(
      (result) => ({ id, result }),
      (error: Error) => ({ id, error: error.message }),
    );
    running.delete(id);
    output.write(`${JSON.stringify(reply)}\n`);
  });
}
