// A static or Go program reads the kernel's clock, and would go through months in seconds without noticing.
// So each resolver has a start of its own before the experiment, in which a cached TTL has to follow a jump.
// If it gives no such TTL, its process has to show that it has read the time through the clock's library.

import dns from 'dns-packet';
import { quote } from '../../common/shell-quote.ts';
import { CLOCK_WAS_READ } from '../lab/clock/clock.ts';
import { sendQueries } from './actions/ask.ts';
import type { ExecutorOf } from './actions/executor.ts';
import { startDaemons } from './daemons.ts';
import { awaitResolvers } from './readiness.ts';
import { type ResolverDaemon, renderSocketHolders } from './scenario.ts';
import type { Session } from './session.ts';
import { stopResolvers } from './stop-resolvers.ts';

/** This zone is unsigned, and has an address at its apex. A lab whose clock never jumps can do without it. */
export const PROOF_NAME = 'clock-check.';

/** The clock starts this long before the experiment does. */
export const PROOF_LEAD_SECONDS = 600;

/** The jump is short, since a resolver that cannot validate may keep a record for only a minute. */
const JUMP_SECONDS = 20;
const TRIES = 3;
const TIMEOUT_SECONDS = 3;

function ttlOf(response: Buffer | undefined): number | undefined {
  try {
    const record = response && dns.decode(response).answers?.find(({ type }) => type === 'A');
    return record && 'ttl' in record ? record.ttl : undefined;
  } catch {
    return undefined;
  }
}

/** Gives the TTL that each of these resolvers reports. Those that report none are left out. */
async function readTtls(session: Session, resolvers: ResolverDaemon[]): Promise<Map<ResolverDaemon, number>> {
  const responses = await sendQueries(session, resolvers, {
    queries: [{ name: PROOF_NAME, type: 'A', flags: ['rd', 'cd'], timeout: TIMEOUT_SECONDS }],
  });
  return new Map(
    resolvers.flatMap((resolver, index) => {
      const ttl = ttlOf(responses[index]);
      return ttl === undefined ? [] : [[resolver, ttl]];
    }),
  );
}

function refuse(session: Session, { name }: ResolverDaemon, why: string): void {
  if (session.failedResolvers.has(name)) return;
  const hint = 'A static or Go program cannot be put on lab time';
  session.failedResolvers.set(name, `The clock of ${name} was not seen to move: ${why}. ${hint}.`);
}

/** Looks at the process that holds the resolver's socket, and not at a script that may have started it. */
async function hasReadClock(session: Session, resolver: ResolverDaemon): Promise<boolean> {
  const script = `for pid in $(${renderSocketHolders(resolver)} | grep -o 'pid=[0-9]*' | cut -c5-); do
    grep -s ${quote(CLOCK_WAS_READ)} /proc/$pid/maps; done; true`;
  return (await session.run(resolver.host, script)) !== '';
}

/** Gives the resolvers whose cached TTL did not follow a jump, each with what was seen. */
async function findUnmoved(
  session: Session,
  resolvers: ResolverDaemon[],
): Promise<Map<ResolverDaemon, string>> {
  const began = performance.now();
  const before = await readTtls(session, resolvers);
  await session.time?.jump(JUMP_SECONDS);
  const after = await readTtls(session, resolvers);
  // A slow try ages a record as well as a jump does.
  const least = Math.max(JUMP_SECONDS - 1, (performance.now() - began) / 1000 + 1);
  const seen = (one: ResolverDaemon) =>
    `after a jump of ${JUMP_SECONDS} s, a cached TTL went from ${before.get(one) ?? 'none'} to ${after.get(one) ?? 'none'}`;
  const hasMoved = (one: ResolverDaemon) => (before.get(one) ?? 0) - (after.get(one) ?? Infinity) >= least;
  return new Map(resolvers.filter((one) => !hasMoved(one)).map((one) => [one, seen(one)]));
}

async function whileRunning<T>(
  session: Session,
  resolvers: ResolverDaemon[],
  test: () => Promise<T>,
): Promise<T> {
  startDaemons(session, resolvers);
  await awaitResolvers(session, resolvers);
  const result = await test();
  await stopResolvers(session, 'cold');
  session.groups.pop();
  return result;
}

async function checkTtls(session: Session, resolvers: ResolverDaemon[]): Promise<void> {
  let unmoved = new Map(resolvers.map((one) => [one, '']));
  for (let tries = 0; tries < TRIES && unmoved.size > 0; tries++)
    unmoved = await findUnmoved(session, [...unmoved.keys()]);
  for (const [resolver, seen] of unmoved) refuse(session, resolver, seen);
}

/** Checks all resolvers, or else gives those whose TTLs must still be checked without the others. */
async function checkAll(session: Session): Promise<ResolverDaemon[]> {
  const ttls = await readTtls(session, session.alive);
  const silent = session.alive.filter((one) => !ttls.has(one));
  for (const resolver of silent) {
    if (!(await hasReadClock(session, resolver))) refuse(session, resolver, "it never read the lab's clock");
  }
  // A resolver that cannot resolve may go on trying for minutes, and the clock could not jump meanwhile.
  if (silent.length > 0) return [...ttls.keys()];
  await checkTtls(session, session.alive);
  return [];
}

export const proveClocks: ExecutorOf<'prove-clocks'> = {
  seconds: () => 240,
  async run({ start }, session) {
    const left = await whileRunning(session, session.alive, () => checkAll(session));
    if (left.length > 0) await whileRunning(session, left, () => checkTtls(session, left));
    await session.time?.jump(Math.max(0, Math.ceil(start - session.time.now)));
  },
};
