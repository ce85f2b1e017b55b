import { sum } from '../../common/collections.ts';
import { GATEWAY } from '../lab/lab.ts';
import type { Lane } from '../programs/client/pattern.ts';
import { withOwnHosts } from './own-hosts.ts';
import type { Step } from './scenario.ts';
import type { Session } from './session.ts';

/** After this much silence a test query counts as unresolved. */
export const QUERY_TIMEOUT_SECONDS = 12;

export interface Query {
  name: string;
  type: string;
  /** Default: AD alone. RD and EDNS are always set. */
  flags?: ('do' | 'cd' | 'ad')[];
  /** Leaves RD out after all. */
  norecurse?: boolean;
  /** Seconds to wait after the answer. */
  pause?: number;
  /** Seconds of silence to allow, if not the usual 12. */
  timeout?: number;
}

export interface Pace extends Pick<Lane, 'interval' | 'transport'> {
  /** The resolvers' starts are spread over this many seconds. */
  spread?: number;
  /** Seconds to wait at the end. */
  linger?: number;
}

export const wait = (seconds: number): Step => ({
  spec: { wait: seconds },
  seconds,
  run: (session) => session.wait(seconds),
});

const completeQuery = ({ flags = ['ad'], pause = 0, timeout = QUERY_TIMEOUT_SECONDS, ...query }: Query) => ({
  ...{ name: query.name, type: query.type, pause, timeout },
  flags: query.norecurse ? flags : ['rd' as const, ...flags],
});

/** Has the client ask each resolver that is alive these queries, or those under its name. Gives the last responses. */
export function sendToEach(session: Session, queries: Query[] | Record<string, Query[]>, pace: Pace = {}) {
  const { spread = 0, interval, transport } = pace;
  const lanes = session.alive.map(({ name, address }, index, all) => ({
    ...{ address: address[4], delay: (spread * index) / all.length, interval, transport },
    queries: (Array.isArray(queries) ? queries : (queries[name] ?? [])).map(completeQuery),
  }));
  return session.client.ask(lanes, session.signal);
}

/**
 * Asks every resolver from the gateway: one try each, over IPv4. Each resolver goes at its own pace, so a slow
 * one does not stretch the waits of the others.
 */
export function askEach(queries: Query[] | Record<string, Query[]>, pace: Pace = {}): Step {
  const { spread = 0, linger = 0, interval = 0 } = pace;
  const lists = (Array.isArray(queries) ? [queries] : Object.values(queries)).map((list) =>
    list.map(completeQuery),
  );
  const longest = lists.map((list) => sum(list.map((one) => one.timeout + one.pause + interval)));
  return {
    spec: { ask: lists, ...pace },
    seconds: spread + Math.max(0, ...longest) + linger,
    async run(session) {
      await sendToEach(session, queries, pace);
      if (linger > 0) await session.wait(linger);
    },
  };
}

export const runScript = (host: string, script: string): Step => ({
  spec: { host, script },
  async run(session) {
    const names = host === GATEWAY ? [host] : withOwnHosts(session.scenario, host).map(({ name }) => name);
    for (const name of names) await session.run(name, script);
  },
});

/** Runs these sequences of steps side by side. */
export const together = (...sequences: Step[][]): Step => ({
  spec: { together: sequences.map((steps) => steps.map(({ spec }) => spec)) },
  seconds: Math.max(...sequences.map((steps) => sum(steps.map(({ seconds = 0 }) => seconds)))),
  run: async (session) => void (await Promise.all(sequences.map((steps) => session.play(steps)))),
});
