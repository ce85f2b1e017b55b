import { expect, test } from 'vitest';
import { InputError } from '../../common/input-error.ts';
import { makeFolder, repeatsOf } from '../results/folder.fixture.ts';
import { loadResults } from '../results/load.ts';
import { resultsOver } from '../timeline/timeline.fixture.ts';
import { drawFigure } from './figure.ts';

const load = (...cells) => loadResults([makeFolder(...cells)]);
const textOf = (svg) => svg.replace(/(<[^>]*>)+/g, ' ');

const simulated = { setup: { simulated: true } };
const sweep = await load(
  ...repeatsOf({ green: 6 }, { scheme: '5.1', ...simulated }),
  ...repeatsOf({ green: 4, red: 2, lost: 1 }, { scheme: '5.4', ...simulated }),
);

test.each(['summary', 'primingQueries', 'primed', 'moment'])(
  'a figure of %s carries its caveats',
  (metric) => {
    const text = textOf(drawFigure(sweep, { metric }));
    expect(text).toContain('6 runs of each combination');
    expect(text).toMatch(/simulated/i);
    expect(text).toMatch(/lab error/i);
  },
);

test('the outcome table gives each rate with its interval', () => {
  expect(textOf(drawFigure(sweep, {}))).toContain('2 of 6 failed 4% to 78%');
});

test('a metric stands beside the failures of its runs, and a yes or no is a share', () => {
  expect(textOf(drawFigure(sweep, { metric: 'primingQueries' }))).toContain(
    'scheme 5.1 1 (6 runs) scheme 5.4 1 (2 of 6 failed)',
  );
  expect(textOf(drawFigure(sweep, { metric: 'primed' }))).toContain('scheme 5.1 6 of 6 scheme 5.4 4 of 6');
});

test('a figure of confidential results says that it is not for publication', async () => {
  expect(drawFigure(await load({ notForPublication: true }), {})).toContain('NOT FOR PUBLICATION');
});

test('what cannot be drawn is refused', async () => {
  const { results } = await resultsOver(2, { 'bind-9.18.1': () => false });
  const both = { ...sweep, runs: [...sweep.runs, ...results.runs] };
  expect(() => drawFigure(sweep, { metric: 'timeline' })).toThrow(/no timeline/);
  expect(() => drawFigure(sweep, { metric: 'all' })).toThrow(InputError);
  expect(() => drawFigure(both, {})).toThrow('these results have priming, years');
  expect(() => drawFigure({ ...sweep, runs: [] }, {})).toThrow(InputError);
});
