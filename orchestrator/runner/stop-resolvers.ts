import { dirname } from 'node:path';
import { Readable } from 'node:stream';
import { sha256 } from '../../common/digest.ts';
import { quote } from '../../common/shell-quote.ts';
import { byHost, deathMark, explainFailure } from './daemons.ts';
import {
  type Daemon,
  daemonDir,
  type ResolverDaemon,
  renderSocketHolders,
  type SupportingDaemon,
  withUpstreams,
} from './scenario.ts';
import type { DaemonGroup, Session } from './session.ts';

const TRIES = 100;

/** A resolver that a script started outlives the script, so whatever still holds its socket is ended too. */
const renderStop = (resolver: SupportingDaemon): string => `tries=0
  while holders=$(${renderSocketHolders(resolver)}) && [ -n "$holders" ]; do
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
  const sums = `sha256sum ${files.map(({ path }) => quote(path)).join(' ')} 2>/dev/null </dev/null; true`;
  const found = await session.run(host, [...resolvers.map(renderWipe), sums].join('\n'));
  for (const { path, content } of files) {
    if (found.includes(`${sha256(content)}  ${path}\n`)) continue;
    await session.run(
      host,
      `mkdir -p ${quote(dirname(path))} && cat >${quote(path)}`,
      Readable.from([content]),
    );
  }
}

export function groupOfResolvers({ groups, scenario }: Session): DaemonGroup | undefined {
  return groups.find(({ daemons }) => scenario.resolvers.some((one) => daemons.includes(one)));
}

/** Kills the resolvers under test. After a `cold` stop, what they wrote to disk is gone. */
export async function stopResolvers(session: Session, how: 'cold' | 'warm'): Promise<void> {
  const group = groupOfResolvers(session);
  if (group) await session.until(group.stop().then(group.settled));
  for (const [host, own] of byHost(session.alive)) {
    await session.run(host, withUpstreams(own).map(renderStop).join('\n'));
    if (how === 'cold') await restoreFiles(session, host, own);
  }
}

/** Takes daemons out of the run for this reason. The resolvers among them are killed, so that the others can go on. */
export async function dropDaemons(session: Session, daemons: Daemon[], why: string): Promise<void> {
  const resolvers = session.alive.filter((one) => daemons.includes(one));
  for (const daemon of daemons) session.daemonFailed(daemon, await explainFailure(session, daemon, why));
  for (const [host, own] of byHost(resolvers)) await session.run(host, own.map(renderStop).join('\n'));
}
