import type { Run } from '../../../analysis/results/row.ts';
import { spellRate } from '../../../analysis/statistics/rate.ts';
import { nameValues } from '../../../analysis/tables/cube.ts';
import { groupsOf, median } from '../../../common/collections.ts';

/** "Nearly every" look-up is this share of the probes, or more. */
const NEARLY_ALL = 0.75;
/** A row whose cell is not at hand had this many probes. */
const PROBES = 40;

const laterOf = ({ row }: Run) => Number(row.laterPrimingQueries);
const probesOf = ({ cell }: Run) => cell.probes?.length || PROBES;

/** Gives a sentence for each resolver that sent a priming query for nearly every probe, in any of these runs. */
export function listRepriming(runs: Run[]): string[] {
  const probed = runs.filter(({ row }) => typeof row.laterPrimingQueries === 'number');
  return groupsOf(probed, ({ place }) => place.resolver).flatMap((own) => {
    const [first, ...more] = own.filter((run) => laterOf(run) >= NEARLY_ALL * probesOf(run));
    if (!first) return [];
    const typical = median([first, ...more], laterOf);
    const hits = [first, ...more];
    const scope = (['scheme', 'server'] as const).map((axis) => {
      const [some, all] = [nameValues(axis, hits, own), nameValues(axis, own, own)];
      return some === all ? '' : `, only ${axis === 'scheme' ? 'under' : 'with'} ${some}`;
    });
    const rate = spellRate({ hits: hits.length, runs: own.length });
    return `${first.place.resolver} primed again for nearly every look-up in ${rate} cold starts${scope.join('')}: typically ${laterOf(typical)} priming queries for ${probesOf(typical)} names.`;
  });
}
