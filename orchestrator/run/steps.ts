import { type Fault, renderFaults } from '../lab/gateway-rules.ts';
import { GATEWAY } from '../lab/lab.ts';
import { quote } from '../shell-quote.ts';
import { ASK, encodeQuery } from './probes.ts';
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

const renderQuery = ({ name, type, flags = ['ad'], pause = 0, timeout = QUERY_TIMEOUT_SECONDS }: Query) =>
  [encodeQuery(name, type, ['rd', ...flags]), timeout, pause].join();

/**
 * Asks every resolver these queries from the gateway: one try each, over UDP and IPv4. Each resolver
 * goes at its own pace, so a slow one does not stretch the waits of the others. Their starts are
 * spread over `spread` seconds.
 */
export const askEach =
  (queries: Query[] | ((resolver: ResolverDaemon) => Query[]), spread = 0): Step =>
  async (session) => {
    const alive = session.scenario.resolvers.filter(({ name }) => !session.failedResolvers.has(name));
    const lanes = alive.map((resolver, index) => {
      const own = Array.isArray(queries) ? queries : queries(resolver);
      return [resolver.address[4], (spread * index) / alive.length, ...own.map(renderQuery)].join(' ');
    });
    await session.run(GATEWAY, ASK, lanes.join('\n'));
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
