import { OUTCOMES } from '../metrics/outcome.ts';
import type { Measure } from './measures.ts';
import { type Block, isUnstable, type Mark, marksOf, type Table, type Tone } from './table.ts';

const MOMENTS =
  'Moments: `<` before the first test query, `=` after it but before working on it, `>` later, `-` never.';
const UNMEASURED = 'With `addresses: real` priming cannot be seen, so resolving alone decides the outcome.';

const sample = (text: string, tone: Tone, more?: Partial<Mark>): Mark => ({
  ...{ text, tone, outcome: '', tcp: false, agreed: 1, repeats: 1, errors: 0, runs: [] },
  ...more,
});

type Key = [sample: Mark, meaning: string, applies?: (mark: Mark) => boolean];

const PRIMING: Key[] = [
  ...(['green', 'yellow', 'orange', 'red'] as const).map(
    (tone): Key => [sample('…', tone), OUTCOMES[tone].words],
  ),
  [sample('…', 'unknown'), 'the capture does not show the outcome', ({ tone }) => tone === 'unknown'],
  [sample('…', 'neutral', { tcp: true }), 'used TCP', ({ tcp }) => tcp],
  [sample('…+', 'neutral'), 'at least: it hit the capture limit', ({ text }) => text.endsWith('+')],
];

const JUDGED = (['good', 'doubtful', 'bad'] as const).map(
  (tone): Key => [sample('…', tone), tone, (mark) => mark.tone === tone],
);

const COMMON: Key[] = [
  [
    sample('…', 'neutral', { agreed: 2, repeats: 3 }),
    'unstable: 2 of 3 repeats had this outcome',
    isUnstable,
  ],
  [sample('error', 'error'), 'the lab failed: no finding', ({ tone }) => tone === 'error'],
];

function legend(tables: Table[], about: string, keys: Key[]): Block & { kind: 'legend' } {
  const marks = tables.flatMap(marksOf);
  const used = [...keys, ...COMMON].filter(([, , applies]) => !applies || marks.some(applies));
  const lost = marks.some(({ errors, repeats }) => errors > 0 && repeats > 0);
  return {
    kind: 'legend',
    about: lost ? `${about} Repeats that are "lost" had a lab error, and are not counted.`.trim() : about,
    keys: used.map(([sample, meaning]) => ({ sample, meaning })),
  };
}

export function primingLegend(tables: Table[], measure: Measure): Block {
  const unmeasured = tables.some(({ title }) => title.includes('addresses: real'));
  const about = [
    `Cells: ${measure.title}.`,
    measure.title.includes('moment') && MOMENTS,
    unmeasured && UNMEASURED,
  ];
  return legend(tables, about.filter(Boolean).join(' '), PRIMING);
}

export function readingLegend(tables: Table[]): Block[] {
  const block = legend(tables, '', JUDGED);
  return block.keys.length > 0 ? [block] : [];
}
