import type { Run } from '../../../analysis/results/row.ts';
import { spellInterval, spellRate } from '../../../analysis/statistics/rate.ts';
import { countValues, nameValues } from '../../../analysis/tables/cube.ts';
import { groupOutcomes } from '../../../analysis/tables/pool.ts';
import { groupsOf, median, type Some, sum, unique } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { BASELINE, firstsOf, keyOf, measure, type Pair, rateOf } from './pairs.ts';
import { describeStandInRole } from './stand-ins.ts';

const failuresOf = (pairs: Pair[]) => pairs.flatMap(({ failed }) => failed);

/** Gives a run's cause without its numbers, so that like causes can be grouped. */
const causePattern = ({ row }: Run) => row.cause?.replace(/ \d[\d,]* (new root |later )?\w+/g, '') ?? null;

/** Names the most common cause, with its share of the failures if it is not that of all. */
function describeCause(failed: Run[]): string {
  const explained = failed.filter(({ row }) => row.cause);
  const [common] = groupsOf(explained, causePattern).sort((a, b) => b.length - a.length);
  if (!common) return '';
  const { cause } = median(common, ({ load }) => load.queries).row;
  const lead = common.every(({ row }) => row.cause === cause) ? 'Cause' : 'A typical cause';
  return `${lead}${common.length < failed.length ? `, in ${common.length} of the ${failed.length}` : ''}: ${cause}.`;
}

/** Describes the rates of one resolver. Servers share one only if it is the same with each. */
function describeRates(pairs: Pair[], all: Pair[]): string {
  const servers = countValues(firstsOf(all), 'server');
  return groupsOf(pairs, rateOf)
    .map((same) => ({ same, rate: rateOf(same[0]) }))
    .sort((a, b) => b.rate.hits / b.rate.runs - a.rate.hits / a.rate.runs)
    .map(({ same, rate }, index) => {
      const everywhere = servers > 3 && same.length === servers;
      const names = everywhere
        ? `the ${servers} servers`
        : nameValues('server', firstsOf(same), firstsOf(all));
      const where = same.length === 1 ? `server ${names}` : `each of ${names}`;
      if (rate.runs === 1) return `in 1 of 1 cold start with ${where}`;
      const [unit, legend] = index === 0 ? [' cold starts', '95% interval '] : ['', ''];
      return `in ${spellRate(rate)}${unit} (${legend}${spellInterval(rate)}) with ${where}`;
    })
    .join(', ');
}

function describeOutcomes(failed: Run[]): string {
  const kinds = groupOutcomes(failed, measure);
  const words = ([{ row }]: Some<Run>) => measure.outcome(row);
  return kinds
    .map((same) => words(same) + (kinds.length > 1 ? ` (${count(same.length, 'time')})` : ''))
    .join('; ');
}

/** Tells whether the same pairs fail in one of the same ways with today's names, and how often. */
function compareWithBaseline(pairs: Pair[], baseline: Map<string, Pair>): string {
  const outcomes = new Set(failuresOf(pairs).map(({ row }) => measure.outcome(row)));
  const before = pairs.flatMap((pair) => baseline.get(keyOf(pair)) ?? []);
  const hits = failuresOf(before).filter(({ row }) => outcomes.has(measure.outcome(row))).length;
  const rate = spellRate({ hits, runs: sum(before.map(({ runs }) => runs.length)) });
  return hits > 0
    ? `Under ${BASELINE}, ${rate}${before.length > 1 ? ' in all' : ''} ended the same way.`
    : '';
}

/** Gives a sentence for each resolver that failed, the worst first. Resolvers that did the same share one. */
export function listFailures(pairs: Pair[], baseline: Map<string, Pair>): string[] {
  const failing = pairs.filter(({ failed }) => failed.length > 0);
  const severity = ({ runs }: Pair) => measure.severity(runs[0].row);
  // Lost answers get their own sentence, apart from kept hints with other servers.
  const lines = groupsOf(failing, (pair) => [pair.runs[0].place.resolver, severity(pair) > 1]).map((own) => ({
    own,
    severity: Math.max(...own.map(severity)),
    rates: describeRates(own, pairs),
    outcomes: describeOutcomes(failuresOf(own)),
    remarks: [compareWithBaseline(own, baseline), describeStandInRole(own, pairs)],
    causes: unique(failuresOf(own).map(causePattern)).sort(),
  }));
  return groupsOf(lines, ({ own: _, ...said }) => said)
    .sort(([a], [b]) => b.severity - a.severity)
    .map((same) => {
      const [{ rates, outcomes, remarks }] = same;
      const own = same.flatMap((line) => line.own);
      const who = nameValues('resolver', firstsOf(own), firstsOf(pairs));
      const what = `${who}, ${same.length > 1 ? 'each ' : ''}${rates}: ${outcomes}.`;
      return [what, describeCause(failuresOf(own)), ...remarks].filter(Boolean).join(' ');
    });
}
