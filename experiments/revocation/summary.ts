import type { Section, Summary } from '../../analysis/analyzer.ts';
import type { Run } from '../../analysis/results/row.ts';
import { placeNamer, spellRange } from '../../analysis/summary/wording.ts';
import { asBlocks, plainTable, type Table } from '../../analysis/tables/table.ts';
import { compareNaturally, groupBy, groupsOf, unique } from '../../common/collections.ts';
import { spellRuns } from '../../common/count.ts';
import { type Fields, IDLE, type Pair, pairPhases, rateOf, subjectOf } from './pairs.ts';

const round = (number: number) => Number(number.toPrecision(number < 100 ? 2 : 3));
const queryRate = (rows: Fields[]) => rateOf(rows, (row) => row.dnskeyQueries);
const ratioOf = ({ before, after }: Pair) => queryRate(after) / queryRate(before);

/** Gives a table with a column for each pace, whose cells show both phases. */
function paceTable(
  title: string,
  pairs: Pair[],
  labelOf: (run: Run) => string,
  spell: (sides: Fields[][]) => string,
): Table {
  const paces = unique(pairs.map(({ pace }) => pace));
  const spellBoth = (some: Pair[]) =>
    some.length > 0
      ? `${spell(some.map(({ before }) => before))} → ${spell(some.map(({ after }) => after))}`
      : '-';
  const lines = [...groupBy(pairs, ({ run }) => labelOf(run))].map(([label, own]) => [
    label,
    ...paces.map((pace) => spellBoth(own.filter((pair) => pair.pace === pace))),
  ]);
  return plainTable(title, ['', ...paces.map((pace) => (pace === IDLE ? 'idle, a day' : pace))], lines);
}

function describeChange(pairs: Pair[]): string {
  const resolvers = groupsOf(pairs, ({ run }) => subjectOf(run));
  const wasFailing = (own: Pair[]) => own.some(({ before }) => before.some(({ failed }) => failed > 0));
  const failing = resolvers.filter(wasFailing).flat();
  const working = resolvers.filter((own) => !wasFailing(own)).flat();
  const compared = failing.filter(({ before }) => queryRate(before) > 0);
  const [top] = compared.toSorted((a, b) => ratioOf(b) - ratioOf(a));
  const mostIn = (phase: 'before' | 'after') =>
    Math.max(...working.flatMap((pair) => pair[phase].map((row) => row.dnskeyQueries)));
  return [
    top &&
      `A resolver that was failing already sent ${spellRange(compared.map((pair) => round(ratioOf(pair))))} times as many DNSKEY queries after the revocation. The highest is ${top.run.place.resolver} in \`${top.run.row.case}\`, at the pace "${top.pace}".`,
    working.length > 0 &&
      `A resolver that was answering its clients sent at most ${mostIn('before')} in a step before the revocation, and ${mostIn('after')} after it.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function summarize(runs: Run[]): Summary {
  const [pairs, namePlace] = [pairPhases(runs), placeNamer(runs)];
  const table = paceTable(
    'DNSKEY queries for each client query, before → after: the lowest and the highest resolver',
    pairs,
    (run) => namePlace(run, false),
    (sides) => spellRange(sides.map((rows) => round(queryRate(rows)))),
  );
  return {
    title: 'What will the revocation of KSK-2017 cost the root?',
    answer: describeChange(pairs) || 'No step has a result from both before and after a revocation.',
    body: pairs.length > 0 ? asBlocks([table]) : [],
    notes: [
      ...(pairs.length > 0
        ? [`How sure: ${spellRuns(pairs.map(({ after }) => after.length))} of each.`]
        : []),
      'A figure holds only for its pace, its length and the distance of the root (`--delay`). At 10 a second, client queries may share a fetch, so the speed of this machine matters too. The report has each resolver, by transport and in bytes.',
    ],
  };
}

/** Gives a section with a table of resolvers for each case. */
const transportSection = (title: string, all: (row: Fields) => number, tcp: typeof all): Section => ({
  title: `${title} for each client query: UDP + TCP, before → after`,
  first: true,
  blocks(runs) {
    const namePlace = placeNamer(runs);
    const spell = ([rows = []]: Fields[][]) =>
      [(row: Fields) => all(row) - tcp(row), tcp].map((countOf) => round(rateOf(rows, countOf))).join(' + ');
    const tables = [...groupBy(pairPhases(runs), ({ run }) => namePlace(run, false))].map(([place, own]) => {
      const sorted = own.toSorted((a, b) => compareNaturally(a.run.place.resolver, b.run.place.resolver));
      return paceTable(place, sorted, (run) => run.place.resolver, spell);
    });
    return asBlocks(tables);
  },
});

export const SECTIONS = [
  transportSection(
    'DNSKEY queries',
    (row) => row.dnskeyQueries,
    (row) => row.dnskeyTcp,
  ),
  transportSection(
    'DNSKEY bytes',
    (row) => row.dnskeyBytes,
    (row) => row.dnskeyTcpBytes,
  ),
];
