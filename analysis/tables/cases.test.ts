import { expect, it } from 'vitest';
import { detailTables, overviewTables } from './cases.ts';
import { analyzerMeasure } from './measures.ts';
import { spellMark } from './spell.ts';

const grade = ({ right }) => (right ? 'good' : 'bad');
const reading = {
  title: 'Test',
  columns: {
    right: { title: 'right answer', grade },
    time: { title: 'time', text: ({ time }) => `${time} ms` },
  },
  outcome: ({ right }) => (right ? 'right' : 'wrong'),
  grade,
};

const points = [
  ['r-1', 'DO', { right: true, time: 9 }],
  ['r-1', 'DO', { right: true, time: 1 }],
  ['r-1', 'DO', { right: true, time: 5 }],
  ['r-1', 'CD', { right: false, time: 2 }],
  ['r-2', 'DO', { status: 'error' }],
  ['r-2', 'CD', { right: false, time: 2 }],
].map(([resolver, variant, fields], index) => ({
  ...{ index, family: 'r', version: resolver.slice(2), group: null },
  row: { status: 'ok', case: 'direct', variant, ...fields },
  place: { scheme: '5.1', server: 'k-nsd', context: '', resolver, case: `direct ${variant}` },
}));

const draw = ([{ columns, rows }]) => [
  columns,
  ...rows.map(({ label, cells }) => [label, ...cells.map((cell) => spellMark(cell))]),
];

it("shows resolvers by cases, in the reading's order", () => {
  expect(draw(overviewTables(points, analyzerMeasure(reading), true))).toEqual([
    ['direct: DO', 'direct: CD'],
    ['r-1', '✓ right (0 of 3 failed)', '✗ wrong'],
    ['r-2', 'error', '✗ wrong'],
  ]);
});

it('shows every field of a case, with the median of repeats and equal resolvers merged', () => {
  expect(draw(detailTables(points, reading, true))).toEqual([
    ['outcome', 'right answer', 'time'],
    ['DO: r-1', '✓ right (0 of 3 failed)', '✓ yes', '5 ms'],
    ['DO: r-2', 'error', 'error', 'error'],
    ['CD: r 1, 2', '✗ wrong', '✗ no', '2 ms'],
  ]);
});

it('lets one bad repeat colour its outcome and its field, whatever the others did', () => {
  const [first] = points;
  const repeats = [true, true, false, true].map((right) => ({ ...first, row: { ...first.row, right } }));
  expect(draw(detailTables(repeats, reading, true))[1]).toEqual([
    'DO: r-1',
    '✗ wrong (1 of 4 failed)',
    '✗ no (1 of 4 failed)',
    '9 ms',
  ]);
  const lenient = { ...reading, outcome: () => 'answered', grade: () => 'good' };
  expect(draw(detailTables(repeats, lenient, true))[1].slice(1, 3)).toEqual([
    '✓ answered (0 of 4 failed)',
    '✗ no (1 of 4 failed)',
  ]);
});
