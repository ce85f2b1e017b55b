import { count } from '../../../common/count.ts';
import { isoDate } from '../../../common/date.ts';
import type { Analyzer, Section } from '../../analyzer.ts';
import { analyzerOfRuns } from '../../analyzers.ts';
import { cubeOf } from '../../cubes.ts';
import type { Results, Run } from '../../results/row.ts';
import { summaryBlocks } from '../../summary/blocks.ts';
import { detailTables } from '../../tables/cases.ts';
import { type Html, html, prose, slug, toHtml } from '../../tables/html.ts';
import { asBlocks, type Block } from '../../tables/table.ts';
import { noteBlocks } from '../caveats.ts';
import { byExperiment, isRestricted, listBlock, NOT_FOR_PUBLICATION } from '../notes.ts';
import { readChoice, renderPickers } from '../page/choice.ts';
import type { PageData } from '../page/data.ts';
import { type Explorer, explorerOf } from '../page/explorer.ts';
import { sectionBlocks, sectionsOf } from '../sections.ts';
import { softwareBlocks } from '../software.ts';
import { listCauses } from '../view.ts';
import { embedData, pageData, readAsset } from './embed.ts';

/** The page shows each part under a heading of its own. */
interface Part {
  title: string;
  body: Html;
}

/** Makes a part of blocks that start with their heading. An empty list gives no part. */
const asPart = ([first, ...rest]: Block[]): Part[] =>
  first?.kind === 'heading' ? [{ title: first.text, body: toHtml(rest) }] : [];

const renderExplorer = ({ prefix, pickers, render }: Explorer, hasTraces: boolean): Html =>
  html`<p class="screen">Click a cell, or move with the arrow keys and press Enter, to see its ${hasTraces ? 'messages' : 'runs'}.</p>
    ${renderPickers(pickers, prefix)}<div id="${prefix}cube">${render(readChoice(pickers, new URLSearchParams()))}</div>`;

function tablesPart(experiment: string, analyzer: Analyzer, runs: Run[], data: PageData): Part {
  const hasTraces = runs.some(({ trace }) => trace);
  const explorer = renderExplorer(explorerOf(experiment, data), hasTraces);
  if (cubeOf(experiment)) return { title: 'Tables', body: explorer };
  const rest = [...listBlock('Causes', listCauses(runs)), ...asBlocks(detailTables(runs, analyzer, true))];
  const title = Object.keys(data.titles).length > 1 ? analyzer.title : 'Tables';
  return { title, body: html`<p>${prose(analyzer.about)}</p>${explorer}${toHtml(rest)}` };
}

function experimentParts(experiment: string, runs: Run[], data: PageData): Part[] {
  const analyzer = analyzerOfRuns(experiment, runs);
  const render = (section: Section): Part[] => {
    if (!section.html) return asPart(sectionBlocks(section, runs));
    const body = section.html(runs);
    return body ? [{ title: section.title, body }] : [];
  };
  const [before, after] = sectionsOf(analyzer);
  return [...before.flatMap(render), tablesPart(experiment, analyzer, runs, data), ...after.flatMap(render)];
}

/** Two experiments may have sections of one title, and each needs an id of its own for its link. */
const withIds = (parts: Part[]) =>
  parts.map((part, index) => {
    const id = slug(part.title);
    const isTaken = parts.slice(0, index).some(({ title }) => slug(title) === id);
    return { ...part, id: isTaken ? `${id}-${index}` : id };
  });

function describeDate({ runs }: Results): string {
  const last = runs.reduce((time, { cell }) => Math.max(time, Date.parse(cell.finished)), 0);
  return last > 0 ? `, last run on ${isoDate(last / 1000)}` : '';
}

export function* reportHtml(results: Results): Generator<string> {
  const experiments = byExperiment(results.runs);
  const data = pageData(results.runs);
  const left = data.runs.filter(({ trace }) => trace === null).length;
  const notes = noteBlocks(results).map((block) =>
    block.kind === 'list' && block.title === 'Notes' ? { ...block, title: undefined } : block,
  );
  if (left > 0) notes.push({ kind: 'paragraph', text: `This page has no room for ${count(left, 'trace')}.` });
  const sections = withIds([
    ...experiments.flatMap(([experiment, runs]) => experimentParts(experiment, runs, data)),
    ...asPart(softwareBlocks(results.runs)),
    ...(notes.length > 0 ? [{ title: 'Notes', body: toHtml(notes) }] : []),
  ]);
  const title = `rootlab report${experiments.length === 1 ? `: ${analyzerOfRuns(experiments[0]?.[0] ?? '', results.runs).title}` : ''}`;
  yield html`<!doctype html><html lang="en"><head>
      <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
      <link rel="icon" href="data:,"><title>${title}</title><style>${readAsset('page.css')}</style>
    </head><body>
      <header>
        ${isRestricted(results) && html`<p class="restricted">${NOT_FOR_PUBLICATION}</p>`}
        <h1>rootlab report${describeDate(results)}</h1>
      </header>
      <main>
        <section id="summary">${toHtml(summaryBlocks(results))}</section>
        <nav>${sections.map(({ id, title }) => html`<a href="#${id}">${title}</a>`)}</nav>
        ${sections.map(({ id, title, body }) => html`<section id="${id}"><h2>${title}</h2>${body}</section>`)}
      </main>
      <dialog aria-labelledby="run-title"></dialog>
  `.markup;
  yield* embedData(data);
  yield html`<script>${readAsset('page.iife.js')}</script></body></html>`.markup;
}
