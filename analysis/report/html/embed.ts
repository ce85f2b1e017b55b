import { existsSync, readFileSync } from 'node:fs';
import { analyzerOf, measureOf } from '../../analyzers.ts';
import type { Row, Run } from '../../results/row.ts';
import { Html } from '../../tables/html.ts';
import { showColumn } from '../../tables/measures.ts';
import { chartsOf, withinBudget } from '../../timeline/from-runs.ts';
import { inPieces } from '../metrics-files.ts';
import { byExperiment } from '../notes.ts';
import type { PageData, PageRun } from '../page/data.ts';
import { commandFor } from './command.ts';

/** The traces of rows may add this much to the page, and so may those of ticks. Failures get their room first. */
export const TRACE_BUDGET = 6_000_000;

/** The bundle has these files beside it; the source finds them in dist/. */
export function readAsset(name: string): Html {
  const [beside, built] = [new URL(name, import.meta.url), new URL(`../../../dist/${name}`, import.meta.url)];
  return new Html(readFileSync(existsSync(beside) ? beside : built, 'utf8'));
}

function outcomeFields(row: Row): Pick<PageRun, 'outcome' | 'grade' | 'severity' | 'texts'> {
  if (row.status === 'error') return { outcome: 'lab error', grade: 'error', severity: 0 };
  const measure = measureOf(row.experiment);
  const texts = Object.entries(analyzerOf(row.experiment).columns).flatMap(([field, column]) =>
    column.text || (column.counted && row.captureLimited) ? [[field, showColumn(row, field, column)]] : [],
  );
  return {
    ...{ outcome: measure.outcome(row), grade: measure.grade(row), severity: measure.severity(row) },
    texts: texts.length > 0 ? Object.fromEntries(texts) : undefined,
  };
}

export function pageData(runs: Run[], budget = TRACE_BUDGET): PageData {
  const pageRuns = runs.map((run): PageRun => {
    const { index, row, place, family, version, group, trace, comparisons } = run;
    const command = run.metricsOnly ? null : commandFor(row, run.cell);
    return { index, row, place, family, version, group, trace, comparisons, command, ...outcomeFields(row) };
  });
  const isGood = ({ grade }: PageRun) => Number(grade === 'ok' || grade === 'good');
  let room = budget;
  for (const run of pageRuns.toSorted((a, b) => isGood(a) - isGood(b) || a.row.repeat - b.row.repeat)) {
    room -= run.trace?.length ?? 0;
    if (room < 0 && run.trace) run.trace = null;
  }
  const titles = byExperiment(runs).map(([experiment]) => {
    const columns = Object.entries(analyzerOf(experiment).columns);
    return [experiment, Object.fromEntries(columns.map(([field, { title }]) => [field, title]))];
  });
  const charts = byExperiment(runs).flatMap(([, own]) => chartsOf(own));
  const timelines = withinBudget(charts, budget);
  return { runs: pageRuns, titles: Object.fromEntries(titles), timelines };
}

/** No text in the JSON can end the script element that holds it. */
const embed = (value: unknown) => JSON.stringify(value).replaceAll('<', '\\u003c');

export function* embedData({ titles, runs, timelines }: PageData): Generator<string> {
  yield `<script type="application/json" id="data">{"titles":${embed(titles)},"runs":[`;
  yield* inPieces(runs, embed, ',');
  yield '],"timelines":[';
  yield* inPieces(timelines, embed, ',');
  yield ']}</script>';
}
