// Under `--debug`, a cell keeps what each resolver wrote in its folder: as it was at each stop, and at the end.

import { quote } from '../../common/shell-quote.ts';
import { type Daemon, daemonDir, folderOf, type Scenario } from './scenario.ts';
import type { Session } from './session.ts';

/** This finds the files in the working directory that are not the runner's own. Larger ones are caches. */
const FIND_FILES = 'find . -type f -size -10000k ! -path ./log ! -path ./pid ! -path ./ended';

/** The copies lie outside the resolver's folder, which a cold restart empties. */
const copiesOf = (daemon: Daemon) => `${daemonDir(folderOf(daemon))}.written`;

/** The folder of a resolver with a whole config is a copy of that config, which no result may hold. */
const keepsFiles = ({ debug, resolvers }: Scenario, daemon: Daemon) =>
  debug && resolvers.some((one) => one === daemon) && !daemon.build?.rootFolder;

const renderCopy = (daemon: Daemon, name: string) => `(cd ${quote(daemonDir(folderOf(daemon)))} &&
  copies=${quote(copiesOf(daemon))} && mkdir -p "$copies" && to="$copies/${name}" && mkdir -p "$to" &&
  ${FIND_FILES} -exec cp --parents -t "$to" {} +)`;

/** Gives the lines that copy the files of these daemons once they have stopped. */
export const renderKeepFiles = (scenario: Scenario, daemons: Daemon[]): string[] =>
  daemons
    .filter((daemon) => keepsFiles(scenario, daemon))
    .map((daemon) => renderCopy(daemon, 'stop-$(($(ls "$copies" | wc -l) + 1))'));

/** Gives the files that the resolvers made or changed, by their paths in the cell's folder. */
export async function readWrittenFiles(session: Session): Promise<Record<string, Buffer>> {
  const { scenario } = session;
  const written: Record<string, Buffer> = {};
  for (const resolver of scenario.resolvers.filter((one) => keepsFiles(scenario, one))) {
    const script = `${renderCopy(resolver, 'end')}
      cd ${quote(copiesOf(resolver))} && find . -type f -printf '%P\\0' -exec base64 {} \\; -printf '\\0'`;
    for (const [, stop, name = '', encoded = ''] of (await session.run(resolver.host, script)).matchAll(
      /([^/]+)\/([^\0]+)\0([^\0]*)\0/g,
    )) {
      const content = Buffer.from(encoded, 'base64');
      if (content.toString() !== resolver.files[name])
        written[`written/${resolver.name}/${stop}/${name}`] = content;
    }
  }
  return written;
}
