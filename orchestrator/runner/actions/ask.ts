import { sum } from '../../../common/collections.ts';
import type { QueryPattern } from '../../programs/client/pattern.ts';
import { patternFor, type ResolverDaemon } from '../scenario.ts';
import type { Session } from '../session.ts';
import type { ExecutorOf } from './executor.ts';

/** Each query to a resolver that has died would wait for its timeout, so its death cancels the call. */
export async function unlessDead<T>(
  session: Session,
  { name }: ResolverDaemon,
  call: (signal: AbortSignal) => Promise<T>,
): Promise<T | undefined> {
  const cancel = new AbortController();
  const abort = () => cancel.abort();
  session.deaths.once(name, abort);
  try {
    return await session.until(call(cancel.signal));
  } catch (error) {
    if (cancel.signal.aborted) return undefined;
    abort();
    throw error;
  } finally {
    session.deaths.off(name, abort);
  }
}

/** Has the client send a pattern's queries to these resolvers, and gives the last response of each. */
export function sendQueries(
  session: Session,
  resolvers: ResolverDaemon[],
  pattern: QueryPattern,
  spread = 0,
) {
  const askOne = async (resolver: ResolverDaemon, index: number) => {
    const lane = {
      ...patternFor(resolver, pattern),
      address: resolver.address[4],
      delay: (spread * index) / resolvers.length,
    };
    return (await unlessDead(session, resolver, (signal) => session.client.ask([lane], signal)))?.[0];
  };
  return Promise.all(resolvers.map(askOne));
}

export const ask: ExecutorOf<'ask'> = {
  run: ({ pattern, spread }, session) => sendQueries(session, session.alive, pattern, spread),
  seconds: ({ pattern: { queries, count = 1, interval = 0 }, spread = 0 }) =>
    spread + count * sum(queries.map(({ timeout, pause = 0 }) => timeout + pause + interval)),
};
