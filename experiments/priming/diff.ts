import type { Alignment, Loss } from '../../analysis/analyzer.ts';
import { unique } from '../../common/collections.ts';
import type { PrimingFields } from './metrics.ts';
import { outcomeOf, RESOLUTIONS, resolutionOf } from './outcome.ts';

export const LOSSES: Loss<PrimingFields>[] = [
  // Each includes the ones before it, so that a failure that turns into a graver one is no gain.
  ...[3, 2, 1].map((least) => ({
    major: true,
    holds: (fields: PrimingFields) => RESOLUTIONS[resolutionOf(fields)].loss >= least,
  })),
  // It never used the new addresses.
  { major: false, holds: (fields) => ['resolvedOnly', 'neither'].includes(outcomeOf(fields)) },
];

/** Probes find priming that the test queries miss, which would pass for a change if only one side had them. */
export function alignProbes(findings: PrimingFields[]): Alignment<PrimingFields> | undefined {
  if (unique(findings.map(({ laterPrimingQueries }) => typeof laterPrimingQueries)).length < 2) return;
  return {
    fields: { learnedShare: null },
    note: 'Some runs have no probes, so both sides were judged without `learnedShare`.',
  };
}
