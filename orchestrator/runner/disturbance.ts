import type { Message } from '../../analysis/capture/message.ts';
import { type DelayPeriod, delaysOf } from './round-trips.ts';

/**
 * Past these limits, in seconds, a cell counts as disturbed. Resolvers give a server that they do
 * not know 200 ms or more, so a server that answers within `answer` is not timed out.
 */
export const LIMITS = { answer: 0.15, runQueue: 0.5, stall: 1 };

/** Each thread ran on a CPU, and waited for one, for this many seconds. */
export type ThreadTimes = Map<string, { ran: number; waited: number }>;

export function parseThreadTimes(text: string): ThreadTimes {
  const lines = [...text.matchAll(/^(\S+):(\d+) (\d+) /gm)];
  return new Map(
    lines.map(([, id = '', ran, waited]) => [id, { ran: Number(ran) / 1e9, waited: Number(waited) / 1e9 }]),
  );
}

const milliseconds = (seconds: number) => `${Math.round(seconds * 1000)} ms`;

/**
 * A busy thread, such as a resolver in a loop, queues for a CPU on any machine, so it is allowed more.
 * Load delays many threads. A few prove nothing: now and then the kernel counts a sleep as such a wait.
 */
export function findStarvation(
  before: ThreadTimes,
  after: ThreadTimes,
  slowness: number,
): string | undefined {
  const active = [...after]
    .map(([id, { ran, waited }]) => ({
      ran: ran - (before.get(id)?.ran ?? 0),
      waited: waited - (before.get(id)?.waited ?? 0),
    }))
    .filter(({ ran }) => ran > 0);
  const starved = active.filter(({ ran, waited }) => waited > LIMITS.runQueue * slowness + 2 * ran);
  if (starved.length < Math.max(2, active.length / 4)) return undefined;
  const least = Math.min(...starved.map(({ waited }) => waited));
  return `${starved.length} threads waited ${milliseconds(least)} or more for a CPU`;
}

interface SlowAnswerOptions {
  /** The lab's servers answer at these addresses. */
  servers: Set<string>;
  /** The capture lacks some packets of these resolver addresses. */
  incomplete: Set<string>;
  /** A UDP query may go unanswered. */
  lossy: boolean;
  slowness: number;
  delays?: DelayPeriod[];
}

/** A response over TCP may also wait for acknowledgements, each of which takes a round trip. */
const ROUND_TRIPS = { udp: 1, tcp: 4 };

/** Gives the time at which a server that takes no time would have answered this query. */
function dueTime(query: Message, delays: DelayPeriod[] = []): number {
  return query.time + (ROUND_TRIPS[query.transport] * Math.max(...delaysOf(delays, query))) / 1000;
}

/**
 * The lab's servers answer every query as soon as it reaches them, unless the machine is too busy. A resolver may close
 * a connection without waiting, so a query over TCP counts as lost only if the connection was still in use later.
 */
export function findSlowAnswer(messages: Message[], check: SlowAnswerOptions): string | undefined {
  const limit = LIMITS.answer * check.slowness;
  const open = new Map<string, { due: number; connection: Message['connection'] }>();
  const lastUse = new Map<Message['connection'], number>();
  for (const message of messages) {
    const { source, sourcePort, destination, destinationPort, response, time, connection } = message;
    const [client, port, server] = response
      ? [destination, destinationPort, source]
      : [source, sourcePort, destination];
    if (!check.servers.has(server) || check.incomplete.has(client)) continue;
    // A segment that was dropped on purpose comes again only after the kernel's own wait.
    if (check.lossy && message.transport === 'tcp') continue;
    const key = `${message.transport} ${client} ${port} ${server} ${message.id}`;
    if (!response) {
      // Where queries are dropped on purpose, an answer belongs to the last try.
      if (check.lossy || !open.has(key)) open.set(key, { due: dueTime(message, check.delays), connection });
      lastUse.set(connection, time);
      continue;
    }
    const delay = time - (open.get(key)?.due ?? time);
    // A recursive resolver that answers in a server's place takes the time of its own queries.
    if (delay > limit && !message.flags.ra) return `a server took ${milliseconds(delay)} to answer`;
    open.delete(key);
  }
  const end = messages.at(-1)?.time ?? 0;
  const lost = [...open].filter(
    ([key, { due, connection }]) =>
      (key.startsWith('udp') ? end : (lastUse.get(connection) ?? due)) - due > limit,
  ).length;
  return lost > 0 && !check.lossy ? `servers left ${lost} of their queries unanswered` : undefined;
}

/**
 * A slow machine does not slow a resolver's timers: Unbound drops a client that it has kept waiting for 1.9 s.
 * Finds a test query whose answer a resolver fetched, but never passed on.
 */
export function findDroppedAnswer(
  messages: Message[],
  tests: Pick<Message, 'name' | 'type'>[],
  resolvers: { name: string; addresses: string[] }[],
): string | undefined {
  for (const test of tests) {
    const responses = messages.filter(
      ({ response, name, type }) => response && name === test.name && type === test.type,
    );
    const slow = resolvers.find(
      ({ addresses }) =>
        responses.some(({ destination, answer }) => addresses.includes(destination) && answer.records > 0) &&
        !responses.some(({ source }) => addresses.includes(source)),
    );
    if (slow) return `${slow.name} was too slow to pass on its answer for ${test.name}`;
  }
  return undefined;
}

/** This clock leaves out our own work, such as reading another cell's capture, which holds up no daemon. */
function idleSeconds(): number {
  const { user, system } = process.cpuUsage();
  return performance.now() / 1e3 - (user + system) / 1e6;
}

/** Notices when the whole machine or our process group stands still, which no run queue shows. */
export function watchForStalls(slowness: number): () => string | undefined {
  const tick = 0.25;
  let last = idleSeconds();
  let longest = 0;
  const look = () => {
    const now = idleSeconds();
    longest = Math.max(longest, now - last - tick);
    last = now;
  };
  const timer = setInterval(look, tick * 1000).unref();
  return () => {
    look();
    clearInterval(timer);
    return longest > LIMITS.stall * slowness
      ? `rootlab or the machine stood still for ${milliseconds(longest)}`
      : undefined;
  };
}
