import { statfsSync } from 'node:fs';
import { NO_RESPONSE, type WorkloadCounts } from '../../../analysis/expectations/details.ts';
import { rcodeName } from '../../../analysis/trace/describe.ts';
import { sum } from '../../../common/collections.ts';
import { WORKLOAD_PORTS } from '../../lab/network.ts';
import { cachePath, questionsPath } from '../../paths.ts';
import { type BatchResult, UNANSWERED } from '../../programs/client/workload.ts';
import type { ResolverDaemon } from '../scenario.ts';
import type { Session } from '../session.ts';
import type { Workload } from './action.ts';
import { unlessDead } from './ask.ts';
import type { ExecutorOf } from './executor.ts';

/** The free disk space is checked after at most this many queries to a resolver. */
const BATCH = 200_000;
const SPARE_BYTES = 1e9;

/** This is how far one resolver has come. */
interface Progress extends Pick<BatchResult, 'position' | 'delays' | 'failedSeconds'> {
  counts: WorkloadCounts;
}

function medianMs(delays: BatchResult['delays']): number | null {
  let left = sum(Object.values(delays)) / 2;
  for (const [tenths, count] of Object.entries(delays)) {
    left -= count;
    if (left <= 0) return Number(tenths) / 10;
  }
  return null;
}

function addResult(progress: Progress, result: BatchResult): void {
  const { counts, delays } = progress;
  const tick = counts.ticks.at(-1) ?? [0, 0, 0];
  for (const [number, count] of Object.entries(result.rcodes)) {
    const code = Number(number) === UNANSWERED ? NO_RESPONSE : rcodeName(Number(number));
    counts.rcodes[code] = (counts.rcodes[code] ?? 0) + count;
    tick[0] += count;
    if (code !== 'NOERROR' && code !== 'NXDOMAIN') tick[2] += count;
  }
  tick[1] += result.validated;
  for (const [tenths, count] of Object.entries(result.delays))
    delays[+tenths] = (delays[+tenths] ?? 0) + count;
  counts.answerMs = medianMs(delays);
  progress.position = result.position;
  progress.failedSeconds += result.failedSeconds;
}

function checkDisk(): void {
  const { bavail, bsize } = statfsSync(cachePath());
  if (bavail * bsize < SPARE_BYTES)
    throw new Error(`The capture has left less than 1 GB free in ${cachePath()}.`);
}

/** Starts a step's workload, and gives a function that sends its queries up to a share of all, as one tick. */
export function startWorkload(session: Session, { kind, count: total, ...workload }: Workload) {
  const source = 'file' in workload.source ? { path: questionsPath(workload.source.file) } : workload.source;
  const { resolvers } = session.scenario;
  const all = resolvers.map(
    (): Progress => ({
      ...{ position: workload.position, delays: {}, failedSeconds: 0 },
      counts: { rcodes: {}, answerMs: null, ticks: [] },
    }),
  );
  const mark = session.log.marks.at(-1);
  if (mark)
    mark.counted = Object.fromEntries(all.map(({ counts }, index) => [resolvers[index]?.name, counts]));

  const sendTo = async (resolver: ResolverDaemon, count: number) => {
    const index = resolvers.indexOf(resolver);
    const progress = all[index] as Progress;
    progress.counts.ticks.push([0, 0, 0]);
    for (let left = count; left > 0 && session.alive.includes(resolver); left -= BATCH) {
      const batch = {
        ...{ ...workload, source, position: progress.position, count: Math.min(left, BATCH) },
        ...{ address: resolver.address[4], ownPort: WORKLOAD_PORTS.first + index },
        patience: workload.patience - progress.failedSeconds,
      };
      if (batch.patience <= 0) return;
      checkDisk();
      const result = await unlessDead(session, resolver, (signal) =>
        session.client.call('workload', batch, signal),
      );
      if (result) addResult(progress, result);
    }
  };
  let sent = 0;
  return async (share: number) => {
    const count = Math.round(total * share) - sent;
    sent += count;
    // Several resolvers at full speed would keep each other from the CPU for longer than they wait for a server.
    if (workload.concurrency > 1 || !session.time) for (const one of session.alive) await sendTo(one, count);
    else await Promise.all(session.alive.map((one) => sendTo(one, count)));
  };
}

export const workload: ExecutorOf<'workload'> = {
  run: (action, session) => startWorkload(session, action)(1),
  seconds: () => Infinity,
};
