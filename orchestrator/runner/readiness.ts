import { existsSync } from 'node:fs';
import { both } from '../../common/address-pair.ts';
import { GATEWAY } from '../lab/lab.ts';
import { byHost, deathMark, explainFailure } from './daemons.ts';
import { pidOf, readIfThere } from './lab-files.ts';
import { AWAIT_ANSWERS, AWAIT_SOCKETS, encodeQuery } from './probes.ts';
import type { ServerDaemon, SupportingDaemon } from './scenario.ts';
import type { Session } from './session.ts';

const deadlineOf = ({ slowness }: Session) => 30 * slowness;

/** A shell loop that tries a condition until the deadline, and prints `late` if it never held. */
export const poll = (session: Session, condition: string, pause: number) =>
  `sleep ${deadlineOf(session)} >/dev/null 2>&1 & timer=$!
  until ${condition}; do kill -0 $timer 2>/dev/null || { echo late; exit; }; sleep ${pause}; done
  kill $timer 2>/dev/null || true`;

/** Runs one of the waiting probes on these checks, and gives those that never held. */
async function findLate<T extends { line: string }>(
  session: Session,
  host: string,
  probe: string,
  checks: T[],
) {
  if (checks.length === 0) return [];
  const late = await session.run(
    host,
    probe,
    [deadlineOf(session), ...checks.map(({ line }) => line)].join('\n'),
  );
  return (late.match(/\d+/g) ?? []).flatMap((index) => checks[Number(index)] ?? []);
}

function checksOf(server: ServerDaemon) {
  const lines = server.serves.flatMap(({ address, zones }) =>
    zones.flatMap((zone) => both(address).map((at) => `${at} ${encodeQuery(zone, 'SOA', [])}`)),
  );
  // A first priming query pays for what a server does lazily, which would otherwise count as a slow answer.
  const root = server.serves.find(({ zones }) => zones.includes('.'));
  if (root) lines.push(`${root.address[4]} ${encodeQuery('.', 'NS', ['do'])}`);
  return lines.map((line) => ({ server, line }));
}

/** A server that runs but has not loaded a zone would look like a finding, so each zone is asked for. */
export async function awaitServers(session: Session, servers: ServerDaemon[]): Promise<void> {
  const [late] = await findLate(session, GATEWAY, AWAIT_ANSWERS, servers.flatMap(checksOf));
  if (late)
    throw new Error(await explainFailure(session, late.server, 'never answered for all of its zones'));
}

/** A zone that a server is to load, and bytes that its response for the SOA then holds, in hexadecimal. */
export interface Reload {
  server: ServerDaemon;
  address: string;
  origin: string;
  holds: string;
}

export async function awaitReloads(session: Session, reloads: Reload[]): Promise<void> {
  const checks = reloads.map((one) => ({
    ...one,
    line: `${one.address} ${encodeQuery(one.origin, 'SOA', ['do'])} ${one.holds}`,
  }));
  const [late] = await findLate(session, GATEWAY, AWAIT_ANSWERS, checks);
  if (late)
    throw new Error(await explainFailure(session, late.server, `never loaded the new ${late.origin} zone`));
}

/** How `/proc/net/udp` shows port 53 of an IPv4 address, on a little-endian machine. */
const socketOf = ({ address }: SupportingDaemon) =>
  `${Buffer.from(address[4].split('.').map(Number)).reverse().toString('hex').toUpperCase()}:0035`;

const SOCKET_PAUSE_SECONDS = 0.04;

/** Those of one host's resolvers that neither listen nor have died by the deadline. */
async function findDeaf(
  session: Session,
  host: string,
  resolvers: SupportingDaemon[],
): Promise<SupportingDaemon[]> {
  const { root } = session.lab;
  if (!root) {
    const checks = resolvers.map((resolver) => ({
      resolver,
      line: `${socketOf(resolver)} ${deathMark(resolver)}`,
    }));
    return (await findLate(session, host, AWAIT_SOCKETS, checks)).map(({ resolver }) => resolver);
  }
  const deadline = performance.now() + deadlineOf(session) * 1000;
  let waiting = resolvers;
  while (waiting.length > 0 && performance.now() < deadline) {
    await session.wait(SOCKET_PAUSE_SECONDS);
    const sockets = readIfThere(`${root}/proc/${pidOf(root, waiting[0] as SupportingDaemon)}/net/udp`);
    waiting = waiting.filter(
      (one) => !sockets.includes(`: ${socketOf(one)} `) && !existsSync(root + deathMark(one)),
    );
  }
  return waiting;
}

/** A query would warm a resolver, so this only looks for its socket. One that has died is not waited for. */
export async function awaitResolvers(session: Session, resolvers: SupportingDaemon[]): Promise<void> {
  for (const [host, own] of byHost(resolvers)) {
    for (const resolver of await findDeaf(session, host, own)) {
      const what = `never listened on ${resolver.address[4]} port 53`;
      session.daemonFailed(resolver, await explainFailure(session, resolver, what));
    }
  }
}
