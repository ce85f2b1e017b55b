import { type Fault, renderFaults } from '../lab/gateway-rules.ts';
import { GATEWAY } from '../lab/lab.ts';
import { quote, quoteAll } from '../shell-quote.ts';
import type { ResolverDaemon, Step } from './scenario.ts';

/** After this much silence a test query counts as unresolved. */
export const QUERY_TIMEOUT_SECONDS = 12;

export interface Query {
  name: string;
  type: string;
  /** Default: AD alone. RD and EDNS are always set. */
  flags?: ('do' | 'cd' | 'ad')[];
  /** Seconds to wait after the answer. */
  pause?: number;
  /** Seconds of silence to allow, if not the usual 12. */
  timeout?: number;
}

export const wait =
  (seconds: number): Step =>
  (session) =>
    session.wait(seconds);

function renderQuery({ name, type, flags = ['ad'], pause, timeout = QUERY_TIMEOUT_SECONDS }: Query): string {
  const options = [
    flags.includes('do') ? '+dnssec' : '+nodnssec',
    flags.includes('cd') ? '+cdflag' : '+nocdflag',
    flags.includes('ad') ? '+adflag' : '+noadflag',
    `+timeout=${timeout}`,
  ];
  // Whether an answer came is read from the capture, so kdig's own verdict does not matter.
  const query = `kdig @$1 +retry=0 +ignore +noidn +bufsize=1232 ${quoteAll([...options, '-q', name, '-t', type])}`;
  return `${query} >/dev/null 2>&1${pause ? `; sleep ${pause}` : ''}`;
}

/**
 * Asks every resolver these queries from the gateway: one try each, over UDP and IPv4. Each resolver
 * goes at its own pace, so a slow one does not stretch the waits of the others. Their starts are
 * spread over `spread` seconds. The script must fit in one argument, so a long list should be one for all.
 */
export const askEach =
  (queries: Query[] | ((resolver: ResolverDaemon) => Query[]), spread = 0): Step =>
  async (session) => {
    const alive = session.scenario.resolvers.filter(({ name }) => !session.failedResolvers.has(name));
    const lane = (resolver: ResolverDaemon) => {
      const delay = (spread * alive.indexOf(resolver)) / alive.length;
      return `{ ${delay > 0 ? `sleep ${delay.toFixed(3)}; ` : ''}ask ${resolver.address[4]}; } &`;
    };
    const define = (own: Query[]) => ['ask() {', ...own.map(renderQuery), '}'];
    const script = Array.isArray(queries)
      ? [...define(queries), ...alive.map(lane)]
      : alive.flatMap((resolver) => [...define(queries(resolver)), lane(resolver)]);
    await session.run(GATEWAY, [...script, 'wait'].join('\n'));
  };

/** Replaces the gateway's faults, those of the cell's conditions among them. */
export const setFaults =
  (faults: Fault[]): Step =>
  async (session) => {
    session.lossy = true;
    await session.run(GATEWAY, `printf '%s' ${quote(renderFaults(faults))} | nft -f -`);
  };

export const runScript =
  (host: string, script: string): Step =>
  async (session) =>
    void (await session.run(host, script));
