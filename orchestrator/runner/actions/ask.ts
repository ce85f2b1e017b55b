import { sum } from '../../../common/collections.ts';
import type { QueryPattern } from '../../programs/client/pattern.ts';
import type { ResolverDaemon } from '../scenario.ts';
import type { Session } from '../session.ts';
import type { ExecutorOf } from './executor.ts';

/** Has the client send a pattern's queries to these resolvers, and gives the last response of each. */
export function sendQueries(
  session: Session,
  resolvers: ResolverDaemon[],
  pattern: QueryPattern,
  spread = 0,
) {
  const lanes = resolvers.map(({ address }, index) => ({
    ...pattern,
    address: address[4],
    delay: (spread * index) / resolvers.length,
  }));
  return session.until(session.client.ask(lanes, session.signal));
}

export const ask: ExecutorOf<'ask'> = {
  run: ({ pattern, spread }, session) => sendQueries(session, session.alive, pattern, spread),
  seconds: ({ pattern: { queries, count = 1, interval = 0 }, spread = 0 }) =>
    spread + count * sum(queries.map(({ timeout, pause = 0 }) => timeout + pause + interval)),
};
