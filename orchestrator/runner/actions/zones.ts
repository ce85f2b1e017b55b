import { quote } from '../../../common/shell-quote.ts';
import { LAB_DIR } from '../../paths.ts';
import { PID_FILE } from '../../software/drivers/driver.ts';
import { byHost } from '../daemons.ts';
import { awaitReloads } from '../readiness.ts';
import { changesOfVersion, signZones, zonesOfLetter } from '../root-zones.ts';
import { daemonDir, type ServerDaemon } from '../scenario.ts';
import { logZones } from '../served-files.ts';
import type { Session } from '../session.ts';
import type { Publish, ZoneFile } from './action.ts';
import type { ExecutorOf } from './executor.ts';

/** Gives bytes that tell this version's SOA from any other, in hexadecimal: those of a signature, or its five numbers. */
function markOf({ text }: ZoneFile): string {
  const signature = /\tRRSIG\tSOA .* (\S+)$/m.exec(text)?.[1];
  if (signature) return Buffer.from(signature, 'base64').toString('hex', 0, 16);
  const numbers = (/\tSOA\t\S+ \S+ (.*)/.exec(text)?.[1] ?? '').split(' ');
  return numbers.map((number) => Number(number).toString(16).padStart(8, '0')).join('');
}

/** A server reloads a file only if its time is newer, so `touch -t` gives each round a later minute, far ahead. */
const timeOf = (round: number) =>
  new Date(Date.UTC(2037, 0, 1, 0, round)).toISOString().replace(/\D/g, '').slice(0, 12);

/** Has the servers of these names load these zones, and waits until they answer from them. */
async function reloadZones(session: Session, names: string[], zones: ZoneFile[], round: number) {
  const servers = session.scenario.servers.filter(({ name }) => names.includes(name));
  const checks = servers.flatMap((server) =>
    server.serves.flatMap(({ address, zones: origins }) =>
      zones
        .filter(({ origin }) => origins.includes(origin))
        .map((zone) => ({ server, address: address[4], origin: zone.origin, holds: markOf(zone) })),
    ),
  );
  const hosts = byHost(servers.filter((server) => checks.some((check) => check.server === server)));
  const paths = zones.map(({ fileName }) => quote(`${LAB_DIR}/zones/${fileName}`));
  const write = [
    ...zones.map(({ text }, index) => `printf %s ${quote(text)} >${paths[index]}`),
    `touch -t ${timeOf(round)} ${paths.join(' ')}`,
  ];
  const signal = ({ name }: ServerDaemon) =>
    `read -r pid <${quote(`${daemonDir(name)}/${PID_FILE}`)} || [ "$pid" ]; kill -HUP "$pid"`;
  const run = (host: string, lines: string[]) => session.run(host, 'exec sh -e', `${lines.join('\n')}\n`);
  // Hosts may share their files, so all are written before any server reads them.
  for (const [host] of session.lab.root ? hosts.slice(0, 1) : hosts) await run(host, write);
  await Promise.all(hosts.map(([host, own]) => run(host, own.map(signal))));
  await awaitReloads(session, checks);
  logZones(session.log, zones, round);
}

export const reload: ExecutorOf<'reload'> = {
  run: ({ servers, zones, round }, session) => reloadZones(session, servers, zones, round),
};

async function loadVersion(session: Session, load: Publish['loads'][number], round: number): Promise<void> {
  const { scenario, loadedZones } = session;
  if (!scenario.root) throw new Error('This scenario has no root to publish.');
  const set = await signZones(scenario.root.recipe, changesOfVersion(scenario.root.revisions, load.version));
  const own =
    load.letters?.flatMap((letter) => zonesOfLetter(set, letter)) ??
    set.zones.filter(({ servedBy }) => !Array.isArray(servedBy));
  const changed = own
    .map((zone) => ({ ...zone, fileName: load.prefix + zone.fileName }))
    .filter(({ fileName, text }) => {
      const isNew = text !== (loadedZones.get(fileName) ?? scenario.files[`zones/${fileName}`]);
      loadedZones.set(fileName, text);
      return isNew;
    });
  if (changed.length > 0) await reloadZones(session, load.servers, changed, round);
}

export const publish: ExecutorOf<'publish'> = {
  run: ({ loads, round }, session) => Promise.all(loads.map((load) => loadVersion(session, load, round))),
};
