import type { Analyzer } from '../../analysis/analyzer.ts';
import { type StepFields, stepAnalyzer } from '../../analysis/expectations/analyzer.ts';
import type { ObservedStep } from '../../analysis/expectations/observe.ts';
import type { Exchange } from '../../analysis/metrics/exchanges.ts';
import { type Heat, heatSection, rangeHeat, shareHeat } from '../../analysis/report/heat-chart.ts';
import { sum } from '../../common/collections.ts';
import { percent, roundTo } from '../../common/count.ts';

type OutageFields = ReturnType<typeof measure>;
type Fields = StepFields & OutageFields;

/** Fewer answers at the end of a step could be luck. */
const MIN_ANSWERS_IN_A_ROW = 3;

const isAnswered = ({ response }: Exchange) => response?.rcode === 0;

/** Gives the seconds until the failures ended, or null if they never did. */
export function secondsToRecover(asked: Exchange[]): number | null {
  const good = asked.slice(asked.findLastIndex((exchange) => !isAnswered(exchange)) + 1);
  return good[0] && asked[0] && good.length >= MIN_ANSWERS_IN_A_ROW
    ? Math.round(good[0].query.time - asked[0].query.time)
    : null;
}

function measure({ variant, asked, toRoot }: ObservedStep) {
  const recoverSeconds = variant === 'after' ? secondsToRecover(asked) : null;
  return {
    answeredShare: roundTo(asked.filter(isAnswered).length / asked.length, 3),
    queriesPerAsk: roundTo(toRoot.length / asked.length, 2),
    recovered: variant === 'after' ? recoverSeconds !== null : null,
    recoverSeconds,
  };
}

/** Each case of experiment.yaml is `warm-` or `cold-`, and then one of these. */
const FAULTS = ['control', 'some-50', 'some-90', 'some-100', 'all-50', 'all-90', 'all-100'];

const byFault = (title: string, about: string, step: string, figure: (rows: Fields[]) => Heat | null) =>
  heatSection<Fields>({
    ...{ title, about },
    panel: (row) => (row.variant === step ? row.case?.split('-')[0] : undefined),
    columns: Object.fromEntries(
      FAULTS.map((fault) => [fault, (rows) => figure(rows.filter((row) => row.case?.endsWith(`-${fault}`)))]),
    ),
  });

const total = (rows: Fields[], field: 'asked' | 'answered' | 'rootQueries') =>
  sum(rows.map((row) => row[field]));

const SECTIONS = [
  byFault(
    'Answers during the outage',
    'The share of client queries that got NOERROR in time, over all runs. `some-90` is a loss of 90% at ten letters, and `all-90` at all 13.',
    'during',
    (rows) => shareHeat(total(rows, 'answered'), total(rows, 'asked')),
  ),
  byFault(
    'Root queries for each client query',
    'During the outage, over all runs. Lost queries count too.',
    'during',
    (rows) =>
      rangeHeat([rows.length > 0 ? roundTo(total(rows, 'rootQueries') / total(rows, 'asked'), 1) : null], 20),
  ),
  byFault(
    'Seconds to recover',
    'From the end of the outage until every query is answered, from the lowest run to the highest. "1/2 not" says that one of two runs had not recovered when the experiment ended.',
    'after',
    (rows) => {
      const stuck = rows.filter(({ recovered }) => !recovered).length;
      const seconds = rows.map(({ recoverSeconds }) => recoverSeconds);
      return stuck > 0 ? { text: `${stuck}/${rows.length} not`, weight: 1 } : rangeHeat(seconds, 60);
    },
  ),
];

function outcome({ recovered, answeredShare }: Fields): string {
  if (recovered !== null) return recovered ? 'recovered' : 'not recovered';
  if (answeredShare === 0) return 'none';
  return answeredShare >= 0.9 ? '90% or more' : 'some';
}

export const analyzer: Analyzer<Fields> = {
  ...stepAnalyzer<OutageFields>({
    columns: {
      answeredShare: { title: 'share answered', text: ({ answeredShare }) => percent(answeredShare) },
      queriesPerAsk: { title: 'root queries for each client query' },
      recovered: { title: 'recovered' },
      recoverSeconds: { title: 'seconds to recover' },
    },
    measure,
    sections: SECTIONS,
  }),
  outcome,
  grade: ({ recovered }) => (recovered === null ? 'neutral' : recovered ? 'good' : 'bad'),
};
