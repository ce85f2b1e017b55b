import type { Exchange } from '../../analysis/metrics/exchanges.ts';
import { asksRootFor, dayOfQuery, phaseAnalyzer } from '../../analysis/timeline/phases.ts';
import { roundTo } from '../../common/count.ts';

/** These must agree with experiment.yaml. */
const [LETTER, DAY_OF_MOVE] = ['b', 2];

export const analyzer = phaseAnalyzer({
  columns: {
    toOld: { title: "queries to B's old addresses" },
    primingToOld: { title: 'of those, priming queries' },
    lastOldDays: { title: 'days from the move to the last' },
    lastOldUseDays: { title: 'to the last that was no priming query' },
    toNew: { title: "queries to B's new addresses" },
    firstNewDays: { title: 'days from the move to the first' },
  },
  measure({ toRoot }, observation) {
    const first = observation.cell.addresses.letters[LETTER]?.real ?? [];
    const own = toRoot.filter(({ letter }) => letter === LETTER);
    const isOld = ({ query }: Exchange) => first.includes(query.destination);
    const [old, fresh] = [own.filter(isOld), own.filter((one) => !isOld(one))];
    const isPriming = asksRootFor('NS');
    const sinceMove = (exchange: Exchange | undefined) => {
      const day = dayOfQuery(observation, exchange) ?? 0;
      return day > DAY_OF_MOVE ? roundTo(day - DAY_OF_MOVE, 1) : null;
    };
    return {
      toOld: old.length,
      primingToOld: old.filter(isPriming).length,
      lastOldDays: sinceMove(old.at(-1)),
      lastOldUseDays: sinceMove(old.findLast((one) => !isPriming(one))),
      toNew: fresh.length,
      firstNewDays: sinceMove(fresh[0]),
    };
  },
});
