import type { Analyzer } from '../../analysis/analyzer.ts';
import type { ObservedStep } from '../../analysis/expectations/observe.ts';
import type { Exchange } from '../../analysis/metrics/exchanges.ts';
import { asksRootFor } from '../../analysis/timeline/phases.ts';
import { sum } from '../../common/collections.ts';
import { roundTo } from '../../common/count.ts';

export type KeyTraffic = ReturnType<typeof measure>;

const bytesOf = (exchanges: Exchange[]) =>
  sum(exchanges.map(({ query, response }) => query.size + (response?.size ?? 0)));

/** RSSAC002 counts only these in the size bucket of the DNSKEY answer. */
const isAnsweredWhole = ({ response }: Exchange) => response?.answer.signatures && !response.flags.tc;

/** Counts a step's queries for the root's keys. */
export function measure({ asked, toRoot, ticks }: ObservedStep) {
  const forKeys = toRoot.filter(asksRootFor('DNSKEY'));
  const overTcp = forKeys.filter(({ query }) => query.transport === 'tcp');
  const answered = forKeys.filter(isAnsweredWhole);
  const perQuery = (total: number) => (asked.length > 0 ? roundTo(total / asked.length, 2) : null);
  return {
    dnskeyTcp: overTcp.length,
    dnskeyAnswers: answered.length,
    dnskeyBytes: bytesOf(forKeys),
    dnskeyTcpBytes: bytesOf(overTcp),
    dnskeyPerQuery: perQuery(forKeys.length),
    dnskeyBytesPerQuery: perQuery(bytesOf(forKeys)),
    dnskeyTicks: ticks.filter((tick) => tick.toRoot.some(asksRootFor('DNSKEY'))).length,
    dnskeySize: answered.at(-1)?.response?.size ?? null,
  };
}

export const COLUMNS: Analyzer<KeyTraffic>['columns'] = {
  dnskeyTcp: { title: 'DNSKEY queries over TCP' },
  dnskeyAnswers: { title: 'whole DNSKEY answers' },
  dnskeyBytes: { title: 'DNSKEY bytes, both ways' },
  dnskeyTcpBytes: { title: 'DNSKEY bytes over TCP' },
  dnskeyPerQuery: { title: 'DNSKEY queries for each client query' },
  dnskeyBytesPerQuery: { title: 'DNSKEY bytes for each client query' },
  dnskeyTicks: { title: 'ticks with a DNSKEY query' },
  dnskeySize: { title: 'last DNSKEY answer, in bytes' },
};
