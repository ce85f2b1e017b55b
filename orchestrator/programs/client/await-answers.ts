import { setTimeout as sleep } from 'node:timers/promises';
import { FLAG } from '../dns/message.ts';
import { askTcp } from '../dns/transport.ts';
import { type Query, toWire } from './query.ts';

/** A server passes when it gives an authoritative answer to this query over TCP. */
export interface AnswerCheck extends Query {
  address: string;
  port?: number;
  /** The response must hold these bytes, which are given in hexadecimal. */
  holds?: string;
}

/** A server takes longer to start than to reload a zone, which may happen in every tick. */
const RETRY_MS = { start: 40, reload: 5 };

async function passes({ address, port = 53, holds = '', ...query }: AnswerCheck): Promise<boolean> {
  const response = await askTcp(address, port, toWire(query, 0)).catch(() => undefined);
  if (!response || response.length < 12) return false;
  const isAuthoritative = (response.readUInt16BE(2) & (FLAG.AA | FLAG.RCODE)) === FLAG.AA;
  return isAuthoritative && response.readUInt16BE(6) > 0 && response.includes(Buffer.from(holds, 'hex'));
}

/** Repeats each check until it passes. Gives the index of the one that still fails after `seconds`, or else null. */
export async function awaitAnswers(checks: AnswerCheck[], seconds: number): Promise<number | null> {
  const deadline = performance.now() + seconds * 1000;
  for (const [index, check] of checks.entries()) {
    while (!(await passes(check))) {
      if (performance.now() > deadline) return index;
      await sleep(check.holds ? RETRY_MS.reload : RETRY_MS.start);
    }
  }
  return null;
}
