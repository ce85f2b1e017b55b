import { setTimeout as sleep } from 'node:timers/promises';
import { countQueries, type Lane, queryAt } from './pattern.ts';
import { type Stub, toMilliseconds } from './stub.ts';

async function askInTurn(stub: Stub, lane: Lane, signal?: AbortSignal) {
  let last: Buffer | undefined;
  for (let index = 0; index < countQueries(lane) && !signal?.aborted; index++) {
    const query = queryAt(lane, index);
    last = await stub.ask(lane, query);
    if (query.pause) await sleep(toMilliseconds(query.pause));
  }
  return last;
}

async function askAtRate(stub: Stub, lane: Lane, interval: number, signal?: AbortSignal) {
  const start = performance.now();
  const open = new Set<Promise<unknown>>();
  let last: Promise<Buffer | undefined> | undefined;
  for (let index = 0; index < countQueries(lane); index++) {
    const early = start + index * interval * 1000 - performance.now();
    if (early > 0) await sleep(Math.ceil(early));
    if (signal?.aborted) break;
    const asked = stub.ask(lane, queryAt(lane, index));
    // A query that could not be sent stays in the set, and fails the lane at its end.
    open.add(asked);
    asked.then(
      () => open.delete(asked),
      () => {},
    );
    last = asked;
  }
  await Promise.all(open);
  return last;
}

/** Resolves when every query is answered or has timed out, with the response to the last one, if it has any. */
export async function runLane(stub: Stub, lane: Lane, signal?: AbortSignal): Promise<Buffer | undefined> {
  if (lane.delay) await sleep(lane.delay * 1000);
  return lane.interval ? askAtRate(stub, lane, lane.interval, signal) : askInTurn(stub, lane, signal);
}
