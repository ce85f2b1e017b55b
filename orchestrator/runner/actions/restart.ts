import { awaitResolvers } from '../readiness.ts';
import { groupOfResolvers, stopResolvers } from '../stop-resolvers.ts';
import type { ExecutorOf } from './executor.ts';

/** More resolvers at once would starve each other, and the cell would count as disturbed. */
const AT_ONCE = 2;

export const restart: ExecutorOf<'restart'> = {
  seconds: ({ meanwhile }) => (meanwhile.length > 0 ? Infinity : 0),
  async run({ how, meanwhile }, session, play) {
    await stopResolvers(session, how);
    const mark = session.log.marks.at(-1);
    if (mark) mark.time = await session.now();
    await play(meanwhile);
    const { alive } = session;
    for (let index = 0; index < alive.length; index += AT_ONCE) {
      const batch = alive.slice(index, index + AT_ONCE);
      groupOfResolvers(session)?.start(batch);
      await awaitResolvers(session, batch);
    }
  },
};
