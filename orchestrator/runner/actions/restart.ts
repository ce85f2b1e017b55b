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

/** Gives the line of a resolver's log that names its anchor file, or else the last. */
function findCause({ anchorFiles = [] }: ResolverDaemon, failure: string): string {
  const lines = failure.split('\n');
  return lines.find((line) => anchorFiles.some((file) => line.includes(file))) ?? lines.at(-1) ?? '';
}

/** Takes the resolvers that did not start back into the run, where they leave their queries unanswered. */
async function recordRefusals(session: Session, started: ResolverDaemon[], starts: Record<string, string>) {
  await session.wait(REFUSAL_SECONDS * session.slowness);
  await session.settled();
  for (const resolver of started.filter(({ anchorFiles }) => anchorFiles)) {
    const failure = session.failedResolvers.get(resolver.name);
    if (session.failedResolvers.delete(resolver.name) && failure)
      starts[resolver.name] = `it refused to start, and logged: ${findCause(resolver, failure)}`;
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
      else starts[resolver.name] = 'no anchor file was damaged, since rootlab knows of none that it saves';
    }
    for (let index = 0; index < alive.length; index += AT_ONCE) {
      const batch = alive.slice(index, index + AT_ONCE);
      groupOfResolvers(session)?.start(batch);
      await awaitResolvers(session, batch);
    }
    if (mayRefuse) await recordRefusals(session, alive, starts);
  },
};
