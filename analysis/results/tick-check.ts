// `--check-ticks` runs each cell a second time, with each tick cut into shorter jumps of the clock.
// The second run gives no rows of its own. It marks those rows of the first that it contradicts.

import { groupBy, unique } from '../../common/collections.ts';
import { analyzerOf } from '../analyzers.ts';
import type { UnplacedRun } from './places.ts';
import type { Row } from './row.ts';

/** The fields that count queries. Sizes, times and shares are not compared. */
const COUNTS = [
  ...['answered', 'validated', 'failed'],
  ...['rootQueries', 'rootTcp', 'primingQueries', 'dnskeyQueries', 'oldAddressQueries'],
];

/** A count depends on the tick if it changes by more than this factor. */
const FACTOR = 2;

const isCheck = ({ cell }: UnplacedRun) => cell.checksTicksOf !== undefined;

/** A run and its check have the same key. */
const keyOf = ({ cell, row }: UnplacedRun) => JSON.stringify([cell.checksTicksOf ?? cell.id, row.resolver]);

function listChanges(row: Row, check: Row): string[] {
  const { outcome } = analyzerOf(row.experiment);
  const counts = COUNTS.flatMap((name) => {
    const [long, short] = [row[name], check[name]];
    if (typeof long !== 'number' || typeof short !== 'number') return [];
    const hasChanged = Math.max(long, short) > FACTOR * Math.min(long, short);
    return hasChanged ? `${name} ${long} became ${short}` : [];
  });
  const [long, short] = [outcome(row), outcome(check)];
  return long === short ? counts : [`"${long}" became "${short}"`, ...counts];
}

/** Takes the checks out of the runs, and marks the rows that they checked. A check that broke gives a warning. */
export function applyTickChecks(all: UnplacedRun[]): { runs: UnplacedRun[]; warnings: string[] } {
  const checks = groupBy(all.filter(isCheck), keyOf);
  const warnings: string[] = [];
  const mark = (run: UnplacedRun): UnplacedRun => {
    const { row } = run;
    const check = checks
      .get(keyOf(run))
      ?.find((one) => [row.variant, undefined].includes(one.row.variant))?.row;
    if (!check || row.status === 'error') return run;
    if (check.status === 'error') {
      const where = [row.case, row.scheme, row.server, row.resolver].filter(Boolean).join(' ');
      warnings.push(`The ticks of ${where} were not checked, because that run broke: ${check.error}`);
      return run;
    }
    const changes = listChanges(row, check);
    return {
      ...run,
      row: { ...row, tickDependent: changes.length > 0, tickChange: changes.join('; ') || null },
    };
  };
  const runs = all.filter((run) => !isCheck(run)).map(mark);
  return { runs, warnings: unique(warnings) };
}
