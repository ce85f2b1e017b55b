import { quote } from '../../common/shell-quote.ts';
import { LAB_DIR } from '../paths.ts';
import { byHost } from '../runner/daemons.ts';
import { awaitReloads } from '../runner/readiness.ts';
import { daemonDir, type ServerDaemon } from '../runner/scenario.ts';
import type { Session } from '../runner/session.ts';
import { PID_FILE } from '../software/drivers/driver.ts';
import type { Zone } from './parts/compose.ts';

/** Bytes that tell this version's SOA from any other, in hexadecimal: those of a signature, or its five numbers. */
function markOf({ text }: Zone): string {
  const signature = /\tRRSIG\tSOA .* (\S+)$/m.exec(text)?.[1];
  if (signature) return Buffer.from(signature, 'base64').toString('hex', 0, 16);
  const numbers = (/\tSOA\t\S+ \S+ (.*)/.exec(text)?.[1] ?? '').split(' ');
  return numbers.map((number) => Number(number).toString(16).padStart(8, '0')).join('');
}

/** A server reloads a file only if its time is newer, so each round has a later minute, far ahead. For `touch -t`. */
const timeOf = (round: number) =>
  new Date(Date.UTC(2037, 0, 1, 0, round)).toISOString().replace(/\D/g, '').slice(0, 12);

/** Has these servers load these zones, and waits until they answer from them. `round` must grow from call to call. */
export async function reloadZones(session: Session, servers: ServerDaemon[], zones: Zone[], round: number) {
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
}
