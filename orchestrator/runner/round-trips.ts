// Judges from the capture whether the delays were what the scenario asked for.

import type { Message } from '../../analysis/capture/message.ts';
import { pairExchanges } from '../../analysis/metrics/exchanges.ts';
import { groupsOf } from '../../common/collections.ts';
import type { Delays } from '../lab/delay/delay-path.ts';

/** These delays took force at some moment between two times of the capture's clock, and held until the next. */
export interface DelayPeriod {
  changing: number;
  from: number;
  delays: Delays;
}

/** Gives the delays that a query may have met, in milliseconds: one, or two while they were changing. */
export function delaysOf(periods: DelayPeriod[], { time, destination }: Message): number[] {
  const index = periods.findLastIndex(({ changing }) => changing <= time);
  const possible = time < (periods[index]?.from ?? 0) ? [index - 1, index] : [index];
  return [...new Set(possible.map((one) => periods[one]?.delays[destination] ?? 0))];
}

/** Both times are in milliseconds. */
export interface RoundTrip {
  asked: number;
  took: number;
}

/** Measures only delayed queries over UDP. A response over TCP may need several round trips, and one to a repeat has two. */
export function measureRoundTrips(messages: Message[], periods: DelayPeriod[]): RoundTrip[] {
  const exchanges = pairExchanges(messages.filter(({ transport }) => transport === 'udp'));
  const tries = groupsOf(exchanges, ({ query }) => [
    query.source,
    query.sourcePort,
    query.destination,
    query.id,
  ]);
  return tries.flatMap(([{ query, response }, again]) => {
    const [asked, other] = delaysOf(periods, query);
    if (!response || response.flags.ra || again || !asked || other !== undefined) return [];
    return { asked, took: (response.time - query.time) * 1000 };
  });
}

export const toleranceOf = (ms: number): number => Math.max(2, 0.05 * ms);

/** Fewer round trips than this may all have met one busy moment, such as the resolvers' start. */
const ENOUGH = 10;

const spell = (ms: number) => `${ms.toFixed(1)} ms`;

/**
 * A round trip also holds the server's own time, and now and then a server waits for a CPU. So none may be too
 * short, but only the median must not be too long: that of the whole run, and the best of each delay.
 */
export function findWrongDelay(trips: RoundTrip[], slowness: number): string | undefined {
  const error = ({ asked, took }: RoundTrip) => (took - asked) / toleranceOf(asked);
  const sorted = trips.toSorted((a, b) => error(a) - error(b));
  const tell = (which: string, { asked, took }: RoundTrip) =>
    `${which} took ${spell(took)} where the delay was ${asked} ms`;
  const [shortest, median] = [sorted[0], sorted[sorted.length >> 1]];
  if (shortest && error(shortest) < -1) return tell('a round trip', shortest);
  if (median && sorted.length >= ENOUGH && error(median) > slowness)
    return tell('the median round trip', median);
  const late = groupsOf(sorted, ({ asked }) => [asked]).find(
    (same) => same.length >= ENOUGH && error(same[0]) > slowness,
  );
  return late && tell(`the fastest of ${late.length} round trips`, late[0]);
}
