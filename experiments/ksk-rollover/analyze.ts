import type { Observation } from '../../analysis/analyzer.ts';
import { type ObservedStep, observeSteps } from '../../analysis/expectations/observe.ts';
import type { Exchange } from '../../analysis/metrics/exchanges.ts';
import { asksRootFor, phaseAnalyzer } from '../../analysis/timeline/phases.ts';
import { roundTo } from '../../common/count.ts';

/** What the two queries of RFC 8509 say of a key. `no sentinel` means that both were answered. */
type Sentinel = 'trusted' | 'not trusted' | 'no sentinel' | 'both fail' | 'unclear';

const SENTINELS: Record<string, Sentinel> = {
  '0 2': 'trusted',
  '2 0': 'not trusted',
  '0 0': 'no sentinel',
  '2 2': 'both fail',
};

function readSentinel(asked: Exchange[], tag: number): Sentinel {
  const rcodes = ['is', 'not'].map((word) => {
    const label = `root-key-sentinel-${word}-ta-${String(tag).padStart(5, '0')}.`;
    return asked.find(({ query }) => query.name?.startsWith(label))?.response?.rcode;
  });
  return SENTINELS[rcodes.join(' ')] ?? 'unclear';
}

/** Gives the key tags of each signal of RFC 8145, section 5, such as `2017 2024`. */
const readSignals = (sent: Exchange[]): string[] =>
  sent.flatMap(({ query }) => {
    const tags = /^_ta((?:-[0-9a-f]{4})+)\.$/
      .exec(query.name ?? '')?.[1]
      ?.slice(1)
      .split('-');
    return tags?.map((hex) => Number.parseInt(hex, 16)).join(' ') ?? [];
  });

/** The file follows each phase with a step of sentinel queries. */
function askedAfter({ variant }: ObservedStep, observation: Observation): Exchange[] {
  const steps = observeSteps(observation);
  return steps[steps.findIndex((step) => step.variant === variant) + 1]?.asked ?? [];
}

export const analyzer = phaseAnalyzer({
  columns: {
    dnskeyPerQuery: { title: 'DNSKEY queries for each client query' },
    dnskeySize: { title: 'last DNSKEY answer, in bytes' },
    signals: { title: 'key tag signals' },
    signalled: { title: 'tags in the last signal' },
    sentinelOld: { title: 'sentinel for the old key' },
    sentinelNew: { title: 'sentinel for the new key' },
  },
  measure(step, observation) {
    const forKeys = step.toRoot.filter(asksRootFor('DNSKEY'));
    const signals = readSignals(step.toRoot);
    const sentinels = askedAfter(step, observation);
    return {
      dnskeyPerQuery: roundTo(forKeys.length / step.asked.length, 1),
      dnskeySize:
        forKeys.findLast(({ response }) => response?.answer.signatures && !response.flags.tc)?.response
          ?.size ?? null,
      signals: signals.length,
      signalled: signals.at(-1) ?? null,
      sentinelOld: readSentinel(sentinels, 2017),
      sentinelNew: readSentinel(sentinels, 2024),
    };
  },
});
