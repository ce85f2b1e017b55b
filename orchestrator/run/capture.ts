import { CAPTURE_INTERFACE, GATEWAY } from '../lab/lab.ts';
import { both } from '../lab/network.ts';
import { quoteAll } from '../shell-quote.ts';
import { LimitedCapture } from './capture-limit.ts';
import type { Session } from './session.ts';

export interface FinishedCapture {
  bytes: Buffer;
  /** Packets that the kernel dropped before tcpdump read them. */
  dropped: number;
  /** The resolvers that hit the size limit. */
  limited: Set<string>;
}

// No port filter: it would lose trailing fragments and ICMP. In immediate mode nothing is left in the
// kernel at the end, and each slot of the buffer is as long as the snapshot, so that is kept short.
const OPTIONS = ['-n', '-i', CAPTURE_INTERFACE, '--immediate-mode', '-s', '1600', '-B', '8192', '-w', '-'];
const FILTER = '(ip or ip6) and not ether multicast';

/** Captures on the resolvers' side of the gateway. Resolves once tcpdump listens, to a way to stop it. */
export async function startCapture(session: Session): Promise<() => Promise<FinishedCapture>> {
  const { resolvers, supporting } = session.scenario;
  const capture = new LimitedCapture(
    [...resolvers, ...supporting].map(({ name, address }) => ({ name, addresses: both(address) })),
  );
  const script = `exec 3<&0; ${quoteAll([...session.lab.tcpdump, ...OPTIONS, FILTER])} & pid=$!
    { read _ <&3; kill $pid; } >/dev/null 2>&1 & wait $pid`;
  const tcpdump = session.spawn(GATEWAY, script);
  tcpdump.stdout.on('data', (chunk) => capture.push(chunk));

  let stopping = false;
  let said = '';
  const listening = new Promise<void>((resolve) =>
    tcpdump.stderr.on('data', (chunk) => {
      said += chunk;
      if (said.includes('listening on')) resolve();
    }),
  );
  // A dead tcpdump may leave its pipes open in the shell's other child, so the exit itself is watched.
  tcpdump.once('exit', () => {
    if (!stopping) session.fail(new Error(`The capture ended early. ${said}`.trim()));
  });
  await session.until(listening);

  return async () => {
    stopping = true;
    tcpdump.stdin.end();
    await session.until(tcpdump);
    const dropped = /(\d+) packets? dropped by kernel/.exec(said)?.[1];
    if (dropped === undefined) throw new Error(`The capture did not end cleanly. ${said}`.trim());
    if (capture.clipped) throw new Error('The capture holds packets longer than the MTU: offloading is on.');
    return { bytes: capture.bytes(), dropped: Number(dropped), limited: capture.limited };
  };
}
