import { expect, test } from 'vitest';
import { drawFigure } from '../figures/figure.ts';
import { makeFolder } from '../results/folder.fixture.ts';
import { loadResults } from '../results/load.ts';
import { toMarkdown } from '../tables/markdown.ts';
import { pageData } from './html/embed.ts';
import { metricsCsv } from './metrics-files.ts';
import { tableBlocks } from './view.ts';

const load = () => loadResults([makeFolder({ resolver: { captureLimited: true } })]);

test.each(['summary', 'all', 'primingQueries'])(
  'the tables of %s mark a count that hit the limit',
  async (metric) => {
    expect(toMarkdown(tableBlocks(await load(), { metric }))).toContain('≥ 1');
  },
);

test("the page's metrics and a figure mark it too, but not a value that is exact", async () => {
  const results = await load();
  const [{ texts }] = pageData(results.runs).runs;
  expect(texts.primingQueries).toBe('≥ 1');
  expect(texts.largestResponse).toBeUndefined();
  expect(drawFigure(results, { metric: 'primingQueries' })).toContain('≥ 1 (');
  expect(drawFigure(results, { metric: 'largestResponse' })).not.toContain('≥');
});

test('metrics.csv keeps the number', async () => {
  expect([...metricsCsv(await load())].join('')).not.toContain('≥');
});
