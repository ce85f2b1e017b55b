import { existsSync } from 'node:fs';
import { both } from '../../common/address-pair.ts';
import { quoteAll } from '../../common/shell-quote.ts';
import type { AnswerCheck } from '../programs/client/await-answers.ts';
import { byHost, deathMark, explainFailure } from './daemons.ts';
import { pidOf, readIfThere } from './lab-files.ts';
import { controlProxy, PROXY } from './proxy.ts';
import { type ServerDaemon, type SupportingDaemon, socketOf, withUpstreams } from './scenario.ts';
import type { Session } from './session.ts';

const deadlineOf = ({ slowness }: Session) => 30 * slowness;

/** Gives a shell loop that tries a condition until the deadline, and prints `late` if it never held. */
export const poll = (session: Session, condition: string, pause: number) =>
  `sleep ${deadlineOf(session)} >/dev/null 2>&1 & timer=$!
  until ${condition}; do kill -0 $timer 2>/dev/null || { echo late; exit; }; sleep ${pause}; done
  kill $timer 2>/dev/null || true`;

const POLL_SECONDS = 0.04;

type ServerCheck = { server: ServerDaemon; check: AnswerCheck; failure: string };

async function awaitChecks(session: Session, all: ServerCheck[]): Promise<void> {
  if (all.length === 0) return;
  const request = { checks: all.map(({ check }) => check), seconds: deadlineOf(session) };
  const index = await session.client.call('awaitAnswers', request, session.signal);
  const late = index === null ? undefined : all[index];
  if (late) throw new Error(await explainFailure(session, late.server, late.failure));
}

function checksOf(server: ServerDaemon): ServerCheck[] {
  const checks = server.serves.flatMap(({ address, zones }) =>
    zones.flatMap((name) =>
      both(address).map((at): AnswerCheck => ({ address: at, name, type: 'SOA', flags: [] })),
    ),
  );
  // A first priming query pays for what a server does lazily, which would otherwise count as a slow answer.
  const root = server.serves.find(({ zones }) => zones.includes('.'));
  if (root) checks.push({ address: root.address[4], name: '.', type: 'NS', flags: ['do'] });
  return checks.map((check) => ({ server, check, failure: 'never answered for all of its zones' }));
}

/** A query would meet the proxy's rules, so this asks its control port. */
async function awaitProxy(session: Session, proxy: ServerDaemon): Promise<void> {
  const deadline = performance.now() + deadlineOf(session) * 1000;
  while (!(await controlProxy(session).catch(() => false))) {
    if (performance.now() > deadline) throw new Error(await explainFailure(session, proxy, 'never listened'));
    await session.wait(POLL_SECONDS);
  }
}

/** A server that runs but has not loaded a zone would look like a finding, so each zone is asked for. */
export async function awaitServers(session: Session, servers: ServerDaemon[]): Promise<void> {
  await awaitChecks(session, servers.flatMap(checksOf));
  const proxy = servers.find(({ name }) => name === PROXY);
  if (proxy) await awaitProxy(session, proxy);
}

/** A server is to load this zone. Its response for the SOA then holds the bytes `holds`, given in hexadecimal. */
interface ExpectedZone {
  server: ServerDaemon;
  address: string;
  origin: string;
  holds: string;
}

export async function awaitReloads(session: Session, reloads: ExpectedZone[]): Promise<void> {
  const checks = reloads.map(
    ({ server, address, origin, holds }): ServerCheck => ({
      server,
      check: { address, name: origin, type: 'SOA', flags: ['do'], holds },
      failure: `never loaded the new ${origin} zone`,
    }),
  );
  await awaitChecks(session, checks);
}

/** Gives a resolver's socket as `/proc/net/udp` shows it on a little-endian machine. */
function spellSocket(resolver: SupportingDaemon): string {
  const { address, port } = socketOf(resolver);
  const host = Buffer.from(address.split('.').map(Number)).reverse().toString('hex');
  return `${host}:${port.toString(16).padStart(4, '0')}`.toUpperCase();
}

/** Gives a test of whether a resolver of this host listens or has died, as things stand. */
async function inspectHost(session: Session, host: string, resolvers: SupportingDaemon[]) {
  const { root } = session.lab;
  const marks = resolvers.map(deathMark);
  const text = root
    ? readIfThere(`${root}/proc/${pidOf(root, resolvers[0] as SupportingDaemon)}/net/udp`)
    : await session.run(host, `cat /proc/net/udp; ls -d ${quoteAll(marks)} 2>/dev/null || true`);
  const hasDied = (mark: string) => (root ? existsSync(root + mark) : text.split('\n').includes(mark));
  return (one: SupportingDaemon) => text.includes(`: ${spellSocket(one)} `) || hasDied(deathMark(one));
}

/** Gives those of one host's resolvers that neither listen nor have died by the deadline. */
async function findNotListening(session: Session, host: string, resolvers: SupportingDaemon[]) {
  const deadline = performance.now() + deadlineOf(session) * 1000;
  let waiting = resolvers;
  while (waiting.length > 0 && performance.now() < deadline) {
    // On a VM each look is a command over SSH, which takes CPU time from the resolvers.
    await session.wait(session.lab.root ? POLL_SECONDS : 0.1 * session.slowness);
    const isSettled = await inspectHost(session, host, waiting);
    waiting = waiting.filter((one) => !isSettled(one));
  }
  return waiting;
}

/** A query would warm a resolver, so this only looks for its socket. One that has died is not waited for. */
export async function awaitResolvers(session: Session, resolvers: SupportingDaemon[]): Promise<void> {
  for (const [host, own] of byHost(withUpstreams(resolvers))) {
    for (const resolver of await findNotListening(session, host, own)) {
      const { address, port } = socketOf(resolver);
      const what = `never listened on ${address} port ${port}`;
      session.daemonFailed(resolver, await explainFailure(session, resolver, what));
    }
  }
}
