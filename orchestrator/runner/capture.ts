import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { both } from '../../common/address-pair.ts';
import { quoteAll } from '../../common/shell-quote.ts';
import { CAPTURE_INTERFACE, GATEWAY } from '../lab/lab.ts';
import { NETWORKS, WORKLOAD_PORTS } from '../lab/network.ts';
import { type CaptureListener, captureLimits, LimitedCapture } from './capture-limit.ts';
import type { Scenario } from './scenario.ts';
import type { Session } from './session.ts';

export interface RunningCapture {
  listening: Promise<void>;
  /** Resolves once tcpdump has handed over its last packet. */
  stop(): Promise<void>;
  bytes(): Buffer;
  renew: LimitedCapture['renew'];
  gaps: LimitedCapture['gaps'];
  /** Counts, after `stop`, the packets that tcpdump never read. It throws if the capture is unsound. */
  countDropped(): number;
}

// A port filter would lose trailing fragments and ICMP. In immediate mode each slot of the buffer is as
// long as the snapshot, so that is kept short.
const OPTIONS = ['-n', '-i', CAPTURE_INTERFACE, '-s', '1600', '-w', '-'];

/** The kernel holds this many KB of packets that tcpdump has yet to read. */
const BUFFER_KB = { usual: 8192, workload: 131_072 };

/**
 * Waking for each packet is most of tcpdump's CPU time, but otherwise the last ones come up to a second late.
 * A cell that runs alone would wait for them. In a shared lab, other cells use that second, and a workload needs the CPU.
 */
const DELIVERY = {
  immediate: { options: ['--immediate-mode'], pauseMs: 30, tries: 100 },
  batched: { options: [], pauseMs: 200, tries: 20 },
};

const COUNTS =
  /(\d+) packets? captured\W+(\d+) packets? received by filter\W+(\d+) packets? dropped by kernel/;

/** Gives the last counts that tcpdump printed. They are zeros if there are none. */
function readCounts(stderr: string) {
  const last = [...stderr.matchAll(new RegExp(COUNTS, 'g'))].at(-1) ?? [];
  const [, captured = 0, received = 0, dropped = 0] = last.map(Number);
  return { captured, received, dropped };
}

const isOfWorkload = (end: 'src' | 'dst') =>
  `(${end} host ${NETWORKS.resolvers.gateway[4]} and udp ${end} portrange ${WORKLOAD_PORTS.first}-${WORKLOAD_PORTS.last})`;

/** In a shared lab, each cell captures the packets of its own slot. */
function filterOf({ slot, hosts, hasWorkload }: Scenario): string {
  const addresses = hosts.filter(({ network }) => network === 'resolvers').flatMap((host) => host.addresses);
  const own = slot && addresses.map((address) => `host ${address}`).join(' or ');
  const left = hasWorkload ? ` and not ${isOfWorkload('src')} and not ${isOfWorkload('dst')}` : '';
  return `(ip or ip6) and not ether multicast${own ? ` and (${own})` : ''}${left}`;
}

/** Captures on the resolvers' side of the gateway. */
export function startCapture(session: Session, listener?: CaptureListener): RunningCapture {
  const { resolvers, supporting, record, slot, clock, hasWorkload } = session.scenario;
  const limits = captureLimits(resolvers.length + supporting.length, listener !== undefined);
  // No count of priming includes its probes, so a loop that they set off gets no more room.
  if (record.probes) limits.perQuery = 0;
  const capture = new LimitedCapture(
    [...resolvers, ...supporting].map(({ name, address }) => ({ name, addresses: both(address) })),
    limits,
    listener,
  );
  const delivery = (slot || hasWorkload) && !clock ? DELIVERY.batched : DELIVERY.immediate;
  const argv = [
    ...session.lab.tcpdump,
    ...OPTIONS,
    ...['-B', String(BUFFER_KB[hasWorkload ? 'workload' : 'usual'])],
    ...delivery.options,
    ...(clock ? ['--packet-buffered'] : []),
    filterOf(session.scenario),
  ];
  // A line of input makes tcpdump print its counts, and the end of input stops it.
  const script = `exec 3<&0; ${quoteAll(argv)} & pid=$!
    { while read _ <&3; do kill -USR1 $pid; done; kill $pid; } >/dev/null 2>&1 & wait $pid`;
  const tcpdump = session.spawn(GATEWAY, script);
  tcpdump.stdout.on('data', (chunk) => capture.push(chunk));

  let stderr = '';
  tcpdump.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  /** Waits until tcpdump has printed this since `from`, or has ended. */
  const waitForOutput = async (pattern: RegExp, from = 0) => {
    let alive = true;
    while (alive && !pattern.test(stderr.slice(from))) {
      alive = await Promise.race([
        once(tcpdump.stderr, 'data').then(() => true),
        tcpdump.exited.then(() => false),
      ]);
    }
  };
  const askCounts = async () => {
    const from = stderr.length;
    if (tcpdump.stdin.writable) tcpdump.stdin.write('\n');
    await waitForOutput(COUNTS, from);
    return readCounts(stderr.slice(from));
  };

  // Packets that came before the filter was in place count as received, and are never captured.
  const early = waitForOutput(/listening on/)
    .then(askCounts)
    .then(({ received, captured }) => received - captured);
  let unread = 0;
  /** Told to stop, tcpdump leaves what it has not read yet. So it first gets time to catch up. */
  const drain = async () => {
    let counts = await early.then(askCounts);
    const due = counts.received - (await early);
    const isBehind = () => tcpdump.stdin.writable && counts.captured + counts.dropped < due;
    for (let tries = 0; isBehind() && tries < delivery.tries; tries++)
      counts = await sleep(delivery.pauseMs).then(askCounts);
    unread = Math.max(0, due - counts.captured - counts.dropped);
    tcpdump.stdin.end();
    await tcpdump.ended;
  };
  let stopped: Promise<void> | undefined;
  // A dead tcpdump may leave its pipes open in the shell's other child, so the exit itself is watched.
  void tcpdump.exited.then(() => {
    if (!stopped) session.fail(new Error(`The capture ended early. ${stderr}`.trim()));
  });
  return {
    listening: early.then(() => {}),
    stop() {
      stopped ??= drain();
      return stopped;
    },
    bytes: () => capture.bytes(),
    renew: (time, renewal) => capture.renew(time, renewal),
    gaps: capture.gaps,
    countDropped() {
      if (!/captured\n.*\n.*dropped by kernel/.test(stderr))
        throw new Error(`The capture did not end cleanly. ${stderr}`.trim());
      if (capture.clipped)
        throw new Error('The capture holds packets longer than the MTU: offloading is on.');
      return readCounts(stderr).dropped + unread;
    },
  };
}
