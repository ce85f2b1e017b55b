import { NOT_DAMAGED } from '../../../analysis/expectations/details.ts';
import { quote, quoteAll } from '../../../common/shell-quote.ts';
import { awaitResolvers } from '../readiness.ts';
import { daemonDir, folderOf, type ResolverDaemon } from '../scenario.ts';
import type { Session } from '../session.ts';
import { groupOfResolvers, stopResolvers } from '../stop-resolvers.ts';
import type { Restart } from './action.ts';
import type { ExecutorOf } from './executor.ts';

/** More resolvers at once would starve each other, and the cell would count as disturbed. */
const AT_ONCE = 2;

/** A resolver may open its sockets before it reads its keys, and give up this much later. */
const REFUSAL_SECONDS = 1;

/** This is a key's record, cut off in the middle of a write. */
const GARBLED = '. 172800 IN DNSKEY 257 3 8 AwEAA#~(';

const DAMAGE: Record<NonNullable<Restart['damage']>, (paths: string) => string> = {
  missing: (paths) => `rm -f ${paths}`,
  empty: (paths) => `tee ${paths} </dev/null`,
  garbled: (paths) => `printf %s ${quote(GARBLED)} | tee ${paths}`,
};

/**
 * Takes the resolvers that did not start back into the run, where they leave their queries unanswered. One whose log does
 * not speak of its anchors stays out, since the lab may be at fault.
 */
async function recordRefusals(session: Session, started: ResolverDaemon[], starts: Record<string, string>) {
  await session.wait(REFUSAL_SECONDS * session.slowness);
  await session.settled();
  for (const { name, anchorFiles = [] } of started) {
    const log = session.failedResolvers.get(name)?.split('\n') ?? [];
    const cause =
      log.find((line) => anchorFiles.some((file) => line.includes(file))) ??
      log.find((line) => anchorFiles.length > 0 && /anchor/i.test(line));
    if (!cause) continue;
    session.failedResolvers.delete(name);
    starts[name] = `it refused to start, and logged: ${cause}`;
  }
}

export const restart: ExecutorOf<'restart'> = {
  seconds: ({ meanwhile }) => (meanwhile.length > 0 ? Infinity : 0),
  async run({ how, meanwhile, damage, mayRefuse }, session, play) {
    await stopResolvers(session, how);
    const starts: Record<string, string> = {};
    Object.assign(session.log.marks.at(-1) ?? {}, { time: await session.now(), starts });
    await play(meanwhile);
    const { alive } = session;
    for (const resolver of damage ? alive : []) {
      const paths = resolver.anchorFiles?.map((file) => `${daemonDir(folderOf(resolver))}/${file}`);
      if (damage && paths) await session.run(resolver.host, DAMAGE[damage](quoteAll(paths)));
      else starts[resolver.name] = NOT_DAMAGED;
    }
    for (let index = 0; index < alive.length; index += AT_ONCE) {
      const batch = alive.slice(index, index + AT_ONCE);
      groupOfResolvers(session)?.start(batch);
      await awaitResolvers(session, batch);
    }
    if (mayRefuse) await recordRefusals(session, alive, starts);
  },
};
