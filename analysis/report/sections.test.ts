import { expect, it, vi } from 'vitest';
import { makeFolder } from '../results/folder.fixture.ts';
import { loadResults } from '../results/load.ts';
import { reportMarkdown } from './document.ts';
import { reportHtml } from './html/document.ts';
import { renderSummary } from './terminal.ts';

// Every experiment that has no analyzer of its own gets these sections.
vi.mock('../expectations/analyzer.ts', async (original) => {
  const real = await original();
  const { html } = await import('../tables/html.ts');
  const say = (text) => (runs) => [{ kind: 'paragraph', text: `${text} of ${runs.length}` }];
  const sections = [
    { title: 'Chart', html: () => html`<svg>${'<drawn>'}</svg>` },
    { title: 'Summary', first: true, blocks: say('in full'), terminal: say('in brief') },
    { title: 'Figures', blocks: say('figures') },
    { title: 'Unfilled', blocks: () => [], html: () => null },
  ];
  const plain = { columns: {}, measure: () => ({}), sections };
  return { ...real, stepAnalyzer: (own = plain) => real.stepAnalyzer(own) };
});

const loaded = await loadResults([makeFolder({})]);
const resultsOf = (...experiments) => ({
  ...loaded,
  runs: experiments.map((experiment, index) => {
    const [run] = loaded.runs;
    return { ...run, index, row: { ...run.row, experiment, result: 'pass', byLetter: {} } };
  }),
});

it('puts the sections that have blocks around the tables of report.md', () => {
  const report = reportMarkdown(resultsOf('mine'));
  expect(report.match(/(?<=^## ).*/gm)).toEqual(['mine', 'Summary', 'Tables: mine', 'Figures', 'What ran']);
  expect(report).toContain('in full of 1');
});

it('shows them after the tables in a terminal, in brief where they have that form', () => {
  const text = renderSummary(resultsOf('mine'), { color: false, full: true });
  expect(text).toMatch(/pass.*in brief of 1\n\nFigures\n\nfigures of 1/s);
  expect(text).not.toMatch(/in full|Chart|Unfilled/);
});

it('draws them in the page, each with a link of its own', () => {
  const page = [...reportHtml(resultsOf('one', 'two'))].join('');
  const sections = [...page.matchAll(/<section id="([^"]*)"><h2>([^<]*)/g)].slice(1);
  const titles = ['one', 'two'].flatMap((name) => ['Summary', name, 'Chart', 'Figures']);
  expect(sections.map(([, , title]) => title).slice(0, 8)).toEqual(titles);
  expect(new Set(sections.map(([, id]) => id)).size).toBe(sections.length);
  expect(page).toContain('<svg>&#60;drawn&#62;</svg>');
});
