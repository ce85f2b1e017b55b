import type { FileDetails } from '../../analysis/expectations/details.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { RunLog } from '../runner/session.ts';
import { downloadsIn } from './parts/copy-host.ts';

/** Gives the `details` of `cell.json`: those of the scenario, and what its run's log adds. */
export function completeDetails({ record }: Scenario, log: RunLog): Scenario['record']['details'] {
  const details = record.details as (Partial<FileDetails> & { copies?: object }) | undefined;
  if (!details?.steps) return record.details;
  return {
    ...details,
    steps: details.steps.map((step, index) => ({
      ...step,
      jumps: step.jumps && (log.marks[index]?.jumps ?? []),
      counted: log.marks[index]?.counted,
      starts: log.marks[index]?.starts,
      ruleCounts: log.marks[index + 1]?.ruleCounts,
    })),
    times: log.marks.map(({ time }) => time),
    copies: details.copies && { ...details.copies, downloads: downloadsIn(log) },
  };
}
