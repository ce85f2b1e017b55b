import { GATEWAY } from '../lab/lab.ts';
import { both } from '../lab/network.ts';
import { quoteAll } from '../shell-quote.ts';
import { byHost, deathMark, explainFailure } from './daemons.ts';
import type { ServerDaemon, SupportingDaemon } from './scenario.ts';
import type { Session } from './session.ts';

const DEADLINE_SECONDS = 30;
const KDIG = 'kdig +tcp +norec +retry=0 +timeout=5 +noidn +short';

const soaQueries = ({ serves }: ServerDaemon): string[][] =>
  serves.flatMap(({ address, zones }) =>
    zones.flatMap((zone) => both(address).map((at) => ['-q', zone, 'SOA', `@${at}`])),
  );

/** A shell condition: each of these servers answers for each of its zones. */
function allAnswer(servers: ServerDaemon[]): string {
  const queries = servers.flatMap(soaQueries);
  return `[ $(${KDIG} ${quoteAll(queries.flat())} 2>/dev/null | grep -c '^[^;]') -ge ${queries.length} ]`;
}

/** A shell loop that tries a condition until the deadline, and prints `late` if it never held. */
export const poll = (session: Session, condition: string, pause: number) =>
  `sleep ${DEADLINE_SECONDS * session.slowness} >/dev/null 2>&1 & timer=$!
  until ${condition}; do kill -0 $timer 2>/dev/null || { echo late; exit; }; sleep ${pause}; done
  kill $timer 2>/dev/null || true`;

/** A server that runs but has not loaded a zone would look like a finding, so each zone is asked for. */
export async function awaitServers(session: Session, servers: ServerDaemon[]): Promise<void> {
  if (servers.length === 0) return;
  // A first priming query pays for what a server does lazily, which would otherwise count as a slow answer.
  const roots = servers.flatMap(({ serves }) => serves.find(({ zones }) => zones.includes('.')) ?? []);
  const warmUp = roots.map(({ address }) => `. NS @${address[4]}`).join(' ');
  const script = `${poll(session, allAnswer(servers), 0.1)}
    ${warmUp && `${KDIG} +notcp +ignore +dnssec ${warmUp} >/dev/null 2>&1 || true`}`;
  if (!(await session.run(GATEWAY, script)).includes('late')) return;
  for (const server of servers) {
    if (await session.run(GATEWAY, `if ${allAnswer([server])}; then echo ok; fi`)) continue;
    throw new Error(await explainFailure(session, server, 'never answered for all of its zones'));
  }
  throw new Error(`The servers were not ready within ${DEADLINE_SECONDS * session.slowness} s.`);
}

/** How `/proc/net/udp` shows port 53 of an IPv4 address, on a little-endian machine. */
const socketOf = ({ address }: SupportingDaemon) =>
  `${Buffer.from(address[4].split('.').map(Number)).reverse().toString('hex').toUpperCase()}:0035`;

/** A query would warm a resolver, so this only looks for its socket. One that has died is not waited for. */
export async function awaitResolvers(session: Session, resolvers: SupportingDaemon[]): Promise<void> {
  for (const [host, own] of byHost(resolvers)) {
    const listens = (resolver: SupportingDaemon) =>
      `case $sockets in *": ${socketOf(resolver)} "*) ;; *) false;; esac`;
    const settled = own.map(
      (resolver) => `{ ${listens(resolver)} || [ -e ${quoteAll([deathMark(resolver)])} ]; }`,
    );
    const condition = `sockets=$(cat /proc/net/udp) && ${settled.join(' && ')}`;
    if (!(await session.run(host, poll(session, condition, 0.04))).includes('late')) continue;
    const sockets = await session.run(host, 'cat /proc/net/udp');
    for (const resolver of own) {
      if (sockets.includes(`: ${socketOf(resolver)} `) || session.failedResolvers.has(resolver.name))
        continue;
      const what = `never listened on ${resolver.address[4]} port 53`;
      session.daemonFailed(resolver, await explainFailure(session, resolver, what));
    }
  }
}
