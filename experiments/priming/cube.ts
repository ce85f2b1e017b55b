import type { Cube } from '../../analysis/cubes.ts';
import { type Key, legend, sample } from '../../analysis/tables/legend.ts';
import type { Measure } from '../../analysis/tables/measures.ts';
import { TCP_USES } from '../../analysis/tables/spell.ts';
import type { Block, Mark, Table, TcpUse } from '../../analysis/tables/table.ts';
import { PRIMING_METRICS, primingMeasure } from './measure.ts';
import { OUTCOMES } from './outcome.ts';

const MOMENTS =
  'Moments: `<` before the first test query, `=` after it but before working on it, `>` later, `-` never.';
const UNMEASURED = 'With `addresses: real` priming cannot be seen, so resolving alone decides the outcome.';

const recovered = ({ failures }: Mark) => failures.some((shown) => shown.recovered);

const outcomeKeys = (studyStyle?: boolean): Key[] => [
  ...(['ok', 'resolvedOnly', 'primedOnly', 'neither'] as const).map(
    (grade): Key => [sample('…', grade, { studyStyle }), OUTCOMES[grade].words],
  ),
  [
    sample('…', studyStyle ? 'neutral' : 'primedOnly', { recovered: true }),
    'recovered: it resolved the last test query; without the arrow, P and ✗ did not',
    recovered,
  ],
];

const KEYS: Key[] = [
  [sample('…', 'unknown'), 'the capture does not show the outcome', ({ grade }) => grade === 'unknown'],
  ...Object.entries(TCP_USES).map(
    ([use, { words }]): Key => [
      sample('…', 'neutral', { tcp: use as TcpUse }),
      words,
      ({ tcp }) => tcp === use,
    ],
  ),
  [sample('≥ …', 'neutral'), 'at least: it hit the capture limit', ({ text }) => text.includes('≥')],
];

function primingLegend(tables: Table[], measure: Measure): Block {
  const unmeasured = tables.some(({ title }) => title.includes('addresses: real'));
  const about = [
    `Cells: ${measure.title}.`,
    measure.title.includes('moment') && MOMENTS,
    unmeasured && UNMEASURED,
  ];
  return legend(tables, about, [...outcomeKeys(measure.studyStyle), ...KEYS]);
}

export const cube: Cube = {
  metrics: {
    ...Object.fromEntries(Object.entries(PRIMING_METRICS).map(([name, { title }]) => [name, title])),
    summary: 'moment, priming/address queries',
  },
  measure: primingMeasure,
  legend: primingLegend,
  // Links into the reports of the first release have none.
  prefix: '',
};
