import { Readable } from 'node:stream';
import { sum } from '../../common/collections.ts';
import { sha256 } from '../../common/digest.ts';
import { quote } from '../../common/shell-quote.ts';
import { byHost, type DaemonGroup, deathMark, explainFailure } from './daemons.ts';
import { awaitResolvers } from './readiness.ts';
import { type Daemon, daemonDir, type ResolverDaemon, type Step } from './scenario.ts';
import type { Session } from './session.ts';

/** More at once would starve each other, and the cell would count as disturbed. */
const AT_ONCE = 2;
const TRIES = 100;

/** A resolver that a script started outlives the script, so whatever still holds its socket is ended too. */
const renderStop = (resolver: ResolverDaemon): string => `tries=0
  while holders=$(ss -Hlunp src ${resolver.address[4]}:53) && [ -n "$holders" ]; do
    [ $((tries += 1)) -le ${TRIES} ] || { echo ${quote(`${resolver.name} could not be stopped`)} >&2; exit 1; }
    kill -9 $(echo "$holders" | grep -o 'pid=[0-9]*' | cut -c5-) 2>/dev/null; sleep 0.05
  done
  rm -f ${quote(deathMark(resolver))}`;

const renderWipe = ({
  name,
  files,
}: ResolverDaemon): string => `find ${quote(daemonDir(name))} -mindepth 1 -maxdepth 1 \\
    ${['log', ...Object.keys(files)].map((file) => `! -name ${quote(file)}`).join(' ')} -exec rm -rf {} + || exit`;

/** Removes what the resolvers wrote, and puts back what they wrote over, such as a managed key. */
async function restoreFiles(session: Session, host: string, resolvers: ResolverDaemon[]): Promise<void> {
  const files = resolvers.flatMap(({ name, files }) =>
    Object.entries(files).map(([file, content]) => ({ path: `${daemonDir(name)}/${file}`, content })),
  );
  const sums = `sha256sum ${files.map(({ path }) => quote(path)).join(' ')} 2>/dev/null; true`;
  const found = await session.run(host, [...resolvers.map(renderWipe), sums].join('\n'));
  for (const { path, content } of files) {
    if (found.includes(`${sha256(content)}  ${path}\n`)) continue;
    await session.run(host, `cat >${quote(path)}`, Readable.from([content]));
  }
}

function groupOfResolvers({ groups, scenario }: Session): DaemonGroup | undefined {
  return groups.find(({ daemons }) => scenario.resolvers.some((one) => daemons.includes(one)));
}

/** Kills the resolvers under test. After a `cold` stop, what they wrote to disk is gone. */
export async function stopResolvers(session: Session, how: 'cold' | 'warm'): Promise<void> {
  const group = groupOfResolvers(session);
  if (group) await session.until(group.stop().then(group.settled));
  for (const [host, own] of byHost(session.alive)) {
    await session.run(host, own.map(renderStop).join('\n'));
    if (how === 'cold') await restoreFiles(session, host, own);
  }
}

/** Takes daemons out of the run for this reason. The resolvers among them are killed, so that the others can go on. */
export async function dropDaemons(session: Session, daemons: Daemon[], why: string): Promise<void> {
  const resolvers = session.alive.filter((one) => daemons.includes(one));
  for (const daemon of daemons) session.daemonFailed(daemon, await explainFailure(session, daemon, why));
  for (const [host, own] of byHost(resolvers)) await session.run(host, own.map(renderStop).join('\n'));
}

async function startAgain(session: Session): Promise<void> {
  const { alive } = session;
  for (let index = 0; index < alive.length; index += AT_ONCE) {
    const batch = alive.slice(index, index + AT_ONCE);
    groupOfResolvers(session)?.start(batch);
    await awaitResolvers(session, batch);
  }
}

/**
 * Starts the resolvers under test again, after the steps of `meanwhile`. `onDown` gets the time, by the capture's
 * clock, at which none was running.
 */
export const restartResolvers = (
  onDown: (time: number) => void,
  how: 'cold' | 'warm' = 'cold',
  meanwhile: Step[] = [],
): Step => ({
  spec: [{ restart: how }, ...meanwhile.map(({ spec }) => spec)],
  seconds: sum(meanwhile.map(({ seconds = 0 }) => seconds)),
  async run(session) {
    await stopResolvers(session, how);
    onDown(await session.now());
    await session.play(meanwhile);
    await startAgain(session);
  },
});
