import { existsSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { measureOf, readingOf } from '../../experiments/index.ts';
import { CONDITIONS } from '../../results/cell.ts';
import { CONDITION_NAMES } from '../../results/places.ts';
import type { Row, Run } from '../../results/row.ts';
import { Html } from '../../tables/html.ts';
import type { PageData, PageRun } from '../page/data.ts';
import { byExperiment } from '../view.ts';

/** The most that traces may add to the page. Failures get their room first. */
export const TRACE_BUDGET = 6_000_000;

/** The bundle has these files beside it; the source finds them in dist/. */
export function readAsset(name: string): Html {
  const [beside, built] = [new URL(name, import.meta.url), new URL(`../../../dist/${name}`, import.meta.url)];
  return new Html(readFileSync(existsSync(beside) ? beside : built, 'utf8'));
}

const quote = (word: string) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

function commandFor({ row }: Run): string | null {
  const { command = `experiment ${row.experiment}` } = readingOf(row.experiment);
  if (command === null) return null;
  const conditions = CONDITION_NAMES.filter((name) => row[name] !== CONDITIONS[name][0]);
  const flags = (['server', 'scheme', 'resolver', ...conditions, 'wait', 'backend'] as const).map(
    (name) => `--${name} ${quote(String(row[name]))}`,
  );
  const out = relative('.', `${row.capture ?? 'cells/id/capture.pcap'}/../../..`) || '.';
  return `rootlab ${command} ${flags.join(' ')} --out ${quote(out)}`;
}

function judge(row: Row): Pick<PageRun, 'outcome' | 'tone'> {
  if (row.status === 'error') return { outcome: 'lab error', tone: 'error' };
  const measure = measureOf(row.experiment);
  return { outcome: measure.outcome(row), tone: measure.tone(row) };
}

export function pageData(runs: Run[], budget = TRACE_BUDGET): PageData {
  const pageRuns = runs.map((run): PageRun => {
    const { index, row, place, family, version, group, trace } = run;
    return { index, row, place, family, version, group, trace, command: commandFor(run), ...judge(row) };
  });
  const fine = ({ tone }: PageRun) => Number(tone === 'green' || tone === 'good');
  let room = budget;
  for (const run of pageRuns.toSorted((a, b) => fine(a) - fine(b) || a.row.repeat - b.row.repeat)) {
    room -= run.trace?.length ?? 0;
    if (room < 0 && run.trace) run.trace = null;
  }
  const titles = byExperiment(runs).map(([experiment]) => {
    const columns = Object.entries(readingOf(experiment).columns);
    return [experiment, Object.fromEntries(columns.map(([field, { title }]) => [field, title]))];
  });
  return { runs: pageRuns, titles: Object.fromEntries(titles) };
}

/** No text in it can end the script element that holds it. */
export const embedJson = (value: unknown): Html => new Html(JSON.stringify(value).replaceAll('<', '\\u003c'));
