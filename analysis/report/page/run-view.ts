import { groupsOf, type Some, unique } from '../../../common/collections.ts';
import type { Comparison } from '../../expectations/details.ts';
import { badge, type Html, html, prose } from '../../tables/html.ts';
import { describePlace } from '../notes.ts';
import type { PageData, PageRun } from './data.ts';
import { showField } from './overview.ts';
import { renderSteps, TRACE_KEY, unpack } from './trace-view.ts';

/** The link is always relative, whatever the folders are called. */
const linkTo = (path: string) => path.split('/').map(encodeURIComponent).join('/');

async function renderTrace({ trace, row }: PageRun): Promise<Html> {
  if (trace === null) {
    return html`<p>This page had no room for the trace. <code>rootlab trace</code> prints it from the capture.</p>`;
  }
  if (!trace) return html`<p>${row.capture ? 'No messages were captured.' : 'There is no capture.'}</p>`;
  return renderSteps(await unpack(trace), row.resolver);
}

function renderResult({ held, cannotFail, undecided }: Comparison): Html {
  if (undecided) return badge({ grade: 'unknown', text: 'undecided' });
  if (cannotFail) return badge({ grade: 'neutral', text: 'cannot fail' });
  return badge(held ? { grade: 'good', text: 'held' } : { grade: 'bad', text: 'did not hold' });
}

function renderComparison(comparison: Comparison): Html {
  const { key, expected, came, cannotFail } = comparison;
  return html`<li>${renderResult(comparison)} <code>${key}</code>: expected ${expected}, got ${came}${cannotFail && ` (${cannotFail})`}</li>`;
}

async function renderRepeat(run: PageRun, titles: Record<string, string>): Promise<Html> {
  const { row, grade, outcome } = run;
  const facts = Object.entries(titles).map(
    ([field, title]) => html`<div><dt>${title}</dt><dd>${showField(run, field)}</dd></div>`,
  );
  return html`<article>
    <header>
      <h3>Repeat ${row.repeat} ${badge({ grade, text: outcome })}</h3>
      ${row.cause && html`<p class="cause">Cause: ${prose(row.cause)}.</p>`}
      ${run.comparisons?.[0] && html`<ul class="expectations">${run.comparisons.map(renderComparison)}</ul>`}
      ${row.error && html`<pre class="error">${row.error}</pre>`}
      ${row.captureLimited && html`<p>It hit the capture's size limit, so its counts are lower bounds.</p>`}
      ${row.capture && html`<p><a href="${linkTo(row.capture)}">Capture</a>, in which it is ${row.resolverAddresses.join(' and ')}</p>`}
      ${row.status === 'ok' && html`<details><summary>Metrics</summary><dl>${facts}</dl></details>`}
      ${run.command && html`<details><summary>Run it again</summary><p class="quiet">In this report's folder, this makes new results and leaves these as they are.</p><pre class="command">${run.command}</pre></details>`}
    </header>
    <div>${await renderTrace(run)}</div>
  </article>`;
}

export const dialogHeading = (title: string): Html =>
  html`<form method="dialog"><h2 id="run-title">${title}</h2><button autofocus>Close</button></form>`;

const nameRun = (run: PageRun) => `${run.place.resolver}, ${describePlace(run)}`;

/** A name, unlike a number, still finds the run after more cells were added. */
export const keyOf = (run: PageRun): string => `${run.row.experiment}: ${nameRun(run)}`;

/** Renders the repeats of one place side by side. `others` are all the places that the clicked cell stands for. */
export async function renderRun(
  repeats: Some<PageRun>,
  others: PageRun[],
  { titles }: PageData,
): Promise<Html> {
  const [first] = repeats;
  const option = (run: PageRun) =>
    html`<option value="${keyOf(run)}" ${repeats.includes(run) && 'selected'}>${nameRun(run)}</option>`;
  const worstFirst = repeats.toSorted((a, b) => b.severity - a.severity);
  const outcomes = groupsOf(worstFirst, ({ outcome }) => outcome);
  const tally = outcomes.map(
    (same) =>
      html`<li>${badge({ grade: same[0].grade, text: same[0].outcome })} ${same.length > 1 ? 'repeats' : 'repeat'} ${same.map(({ row }) => row.repeat).join(', ')}</li>`,
  );
  // One of each outcome comes first, so that a rare failure stands beside a success.
  const samples = outcomes.map(([run]) => run);
  const articles = await Promise.all(
    unique([...samples, ...worstFirst]).map((run) => renderRepeat(run, titles[run.row.experiment] ?? {})),
  );
  return html`
    ${dialogHeading(nameRun(first))}
    ${others.length > 1 && html`<p><label>This cell stands for ${others.length} combinations: <select id="member" name="run">${others.map(option)}</select></label></p>`}
    ${repeats.length > 1 && html`<ul class="tally">${tally}</ul>`}
    ${repeats.some(({ trace }) => trace) && TRACE_KEY}
    <div class="repeats">${articles}</div>`;
}
