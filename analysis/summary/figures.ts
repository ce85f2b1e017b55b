import { groupBy, groupsOf, median, type Some, sum, unique } from '../../common/collections.ts';
import type { Analyzer } from '../analyzer.ts';
import type { Row, Run } from '../results/row.ts';
import { analyzerMeasure } from '../tables/measures.ts';
import { asBlocks, type Block, plainTable } from '../tables/table.ts';

const MOST_COLUMNS = 4;
const MOST_ROWS = 24;

/** These describe a step or its verdict, and are no measurements. */
const NOT_FIGURES = ['result', 'reason', 'asked', 'day', 'tickSeconds'];

type Namer = (run: Run, withStep?: boolean) => string;

/** Tells how far apart the typical values of these groups of runs are, from 0 to 1. */
function spread(groups: Some<Run>[], field: string): number {
  const typical = groups.map((runs) => median(runs, ({ row }) => Number(row[field]) || 0).row[field]);
  const codesIn = (counts: unknown) => Object.keys(counts ?? {}).sort();
  if (field === 'rcodes') return Number(groupsOf(typical, codesIn).length > 1);
  const numbers = typical.filter((value) => typeof value === 'number').sort((a, b) => a - b);
  if (numbers.length === 0) return Number(unique(typical).length > 1) / 2;
  const [low = 0, high = 0] = [numbers[0], numbers.at(-1)];
  // The 2 keeps a fraction of a millisecond from outranking a real difference.
  return (high - low) / (Math.abs(high) + Math.abs(low) + 2);
}

/** Lists the most common values first, with their counts if there are several. */
function tally(counts: [text: string, count: number][], always = false): string {
  const totals = [...groupBy(counts, ([text]) => text)]
    .map(([text, same]) => ({ text, total: sum(same.map(([, count]) => count)) }))
    .sort((a, b) => b.total - a.total);
  const shown = totals
    .slice(0, 3)
    .map(({ text, total }) => (always || totals.length > 1 ? `${text} ×${total}` : text));
  return [...shown, ...(totals.length > 3 ? ['others'] : [])].join('; ');
}

/** Gives a text such as `12 (3 to 40)` for numbers, and a tally for anything else. */
function spellFigure(runs: Run[], field: string, text: (row: Row) => string): string {
  const rows = runs.map(({ row }) => row);
  const codesIn = ({ rcodes }: Row) => Object.entries<number>(Object(rcodes));
  if (field === 'rcodes') return tally(rows.flatMap(codesIn), true);
  const sorted = rows
    .filter((row) => typeof row[field] === 'number')
    .sort((a, b) => Number(a[field]) - Number(b[field]));
  if (sorted.length === 0) return tally(rows.map((row) => [text(row), 1]));
  const [low, middle, high] = [0, (sorted.length - 1) >> 1, -1].map((at) => text(sorted.at(at) as Row));
  if (low === high) return `${middle}`;
  return sorted.length === 2 ? `${low} to ${high}` : `${middle} (${low} to ${high})`;
}

/** Gives a table of the figures that differ most between cases. With only one case, between its steps and resolvers. */
export function figureBlocks(analyzer: Analyzer, runs: Run[], namePlace: Namer): Block[] {
  if (runs.length === 0) return [];
  const severalCases = unique(runs.map((run) => namePlace(run, false))).length > 1;
  const comparisons = groupsOf(runs, ({ row, place }) => [severalCases && [row.variant, place.resolver]]).map(
    (own) => groupsOf(own, (run) => [namePlace(run), run.place.resolver]),
  );
  // The response codes include the count of NOERROR.
  const hasCodes = runs.some(({ row }) => row.rcodes);
  const isFigure = (field: string) =>
    !NOT_FIGURES.includes(field) &&
    !(field === 'answered' && hasCodes) &&
    runs.some(({ row }) => row[field] && (typeof row[field] !== 'object' || field === 'rcodes'));
  const scores = Object.keys(analyzer.columns)
    .filter(isFigure)
    .map((field) => ({
      field,
      score: comparisons.reduce((most, groups) => Math.max(most, spread(groups, field)), 0),
    }));
  const differing = scores.filter(({ score }) => score > 0);
  const top = (differing.length > 0 ? differing : scores)
    .toSorted((a, b) => (severalCases ? b.score - a.score : 0))
    .slice(0, MOST_COLUMNS);
  const fields = [
    ...('result' in analyzer.columns ? [] : ['outcome']),
    ...scores.filter((entry) => top.includes(entry) || entry.field === 'rcodes').map(({ field }) => field),
  ];
  const measures = fields.map((field) => ({ field, ...analyzerMeasure(analyzer, field) }));

  const withResolver = (run: Run) => [namePlace(run), run.place.resolver].filter(Boolean).join(', ');
  const few = unique(runs.map(withResolver)).length <= MOST_ROWS / 2;
  const byStep = groupsOf(runs, ({ row }) => [row.variant]).flat();
  const lines = [
    ...groupBy(byStep, (run) => (few ? withResolver(run) : namePlace(run) || 'all resolvers')),
  ].map(([label, own]) => [label, ...measures.map(({ field, text }) => spellFigure(own, field, text))]);
  const differ = differing.length > 0 ? 'The figures that differ most' : 'No figure differs';
  const title = [
    severalCases ? `${differ} between the cases` : 'Figures',
    lines.length < runs.length
      ? `: the median (and range) over ${few ? 'repeats' : 'all resolvers and repeats'}`
      : '',
    lines.length > MOST_ROWS ? `. The first ${MOST_ROWS} of ${lines.length} rows` : '',
  ].join('');
  return asBlocks([
    plainTable(title, ['', ...measures.map(({ title }) => title)], lines.slice(0, MOST_ROWS)),
  ]);
}
