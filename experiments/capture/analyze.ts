import type { Analyzer } from '../../analysis/analyzer.ts';
import { type PrimingTraffic, sortTraffic, TEST_TIMEOUT, type Test } from '../../analysis/metrics/traffic.ts';
import { coldStart } from '../priming/analyze.ts';
import { findCause } from '../priming/causes.ts';
import { measurePriming, type PrimingFields } from '../priming/metrics.ts';
import type { OtherFamily } from './hosts.ts';

/** These are the `details` of the cell that stands for a foreign capture. */
export interface ForeignDetails extends Record<string, unknown> {
  /** This is the time of the file's last message. */
  end: number;
  /** A capture of one direction has no responses at all. */
  responses: boolean;
  /** This has an entry for each address that the user has not joined into a host. */
  otherFamily: Map<string, OtherFamily>;
}

function judgeTest({ query, response, resolved }: Test, { end, responses }: ForeignDetails): boolean | null {
  if (!query || resolved) return resolved;
  const shown = response
    ? response.wire.length === response.size
    : responses && end - query.time >= TEST_TIMEOUT;
  return shown ? false : null;
}

/** Drops the findings that traffic from the resolver's address of the other IP version could change. */
function allowForOtherFamily(
  fields: PrimingFields,
  { priming }: PrimingTraffic,
  other: OtherFamily,
): PrimingFields {
  const own = priming[0]?.query.time ?? 0;
  const overturned =
    fields.moment !== '<' && (other.priming < own || (fields.moment === '=' && other.work < own));
  return {
    ...fields,
    moment: overturned ? null : fields.moment,
    primed: fields.primed || (other.primed ? null : fields.primed),
  };
}

/** This reads a capture as priming does, but what the capture cannot show is null, and never a failure. */
export const analyzer: Analyzer<PrimingFields> = {
  ...coldStart,
  title: 'Priming in a capture',
  about:
    'A row for each resolver address, or each host given with `--host`. A `-` is what the capture cannot show.',
  command: null,
  foreign: true,
  // There are too many columns for their long titles.
  columns: Object.fromEntries(
    Object.entries(coldStart.columns).map(([title, { list }]) => [title, { title, list }]),
  ) as typeof coldStart.columns,
  read(observation) {
    const details = observation.cell.details as ForeignDetails;
    const sorted = sortTraffic(observation);
    const traffic = {
      ...sorted,
      tests: sorted.tests.map((test) => ({ ...test, resolved: judgeTest(test, details) })),
    };
    const measured = measurePriming(traffic);
    const fields = { ...measured, primed: traffic.toRoot.length > 0 ? measured.primed : null };
    const otherFamily = details.otherFamily.get(observation.resolver.id);
    // Half a resolver's trace does not prove that anything was never asked.
    if (otherFamily) return [{ fields: allowForOtherFamily(fields, traffic, otherFamily) }];
    return [{ fields, cause: details.responses ? findCause(traffic, fields) : null }];
  },
  outcome: (fields) => (coldStart.grade(fields) === 'neutral' ? '-' : coldStart.outcome(fields)),
};
