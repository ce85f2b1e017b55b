// What the timelines do in the browser: they follow the URL, and open a tick's messages.

import { groupsOf } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { renderSteps, TRACE_KEY, unpack } from '../report/page/trace-view.ts';
import type { Step } from '../results/trace.ts';
import { badge, type Html, html } from '../tables/html.ts';
import { type Chart, columnsOf, dateOf, type Lane, marksOf, rankTick, spellDays } from './chart.ts';
import { COLUMNS, drawCharts, prefixOf, readTimelineChoice, spanOf } from './draw.ts';
import { outcomeAt } from './outcome.ts';

const keyOf = (chart: Chart, lane: Lane, tick: number) =>
  `${chart.experiment}: ${lane.resolver}, ${chart.name}, tick ${tick}`;

async function renderMessages(
  { ticksPerPack }: Chart,
  { traces, resolver }: Lane,
  index: number,
): Promise<Html> {
  const pack = traces[Math.floor(index / ticksPerPack)];
  if (pack === null)
    return html`<p>This page had no room for these messages. <code>rootlab trace</code> prints them from the capture.</p>`;
  const steps = pack ? (await unpack<Step[][]>(pack))[index % ticksPerPack] : undefined;
  return steps?.length
    ? html`${TRACE_KEY}${renderSteps(steps, resolver)}`
    : html`<p>It sent and got nothing.</p>`;
}

async function renderTick(chart: Chart, lane: Lane, index: number): Promise<Html | undefined> {
  const { ticks } = lane;
  const tick = ticks[index];
  if (!tick) return undefined;
  const [day, asked, validated, failed, rootQueries] = tick;
  const { grade, words } = outcomeAt(rankTick(tick));
  const ranks = ticks.map(rankTick);
  const differs = (rank: number) => rank > 0 && rank !== ranks[index];
  const moves = {
    'Previous change': ranks.findLastIndex((rank, at) => at < index && differs(rank)),
    'Previous tick': index - 1,
    'Next tick': index + 1,
    'Next change': ranks.findIndex((rank, at) => at > index && differs(rank)),
  };
  const buttons = Object.entries(moves).map(
    ([label, to]) =>
      html`<button type="button" id="${label.replace(' ', '-')}" data-tick="${keyOf(chart, lane, to)}" ${!ticks[to] && 'disabled'}>${label}</button>`,
  );
  const event = marksOf(chart).findLast((mark) => mark.day <= day);
  return html`
    <form method="dialog"><h2 id="run-title">${lane.resolver} on day ${spellDays(day)}, ${chart.name}</h2><button autofocus>Close</button></form>
    <p class="moves">${buttons}</p>
    <p>${badge({ grade, text: words })} ${dateOf(chart, day)} UTC in the lab: ${count(asked, 'client query', 'client queries')}, ${validated} with AD and ${failed} failed; ${count(rootQueries, 'root query', 'root queries')}.</p>
    ${event && html`<p class="quiet">The last event was on day ${spellDays(event.day)}: ${event.text}.</p>`}
    ${await renderMessages(chart, lane, index)}`;
}

export function timelinesOf(all: Chart[]) {
  const views = groupsOf(all, ({ experiment }) => experiment).map((charts) => ({
    charts,
    prefix: prefixOf(charts[0]),
    drawn: '',
  }));
  return {
    show(query: URLSearchParams): void {
      for (const view of views) {
        const choice = readTimelineChoice(view.charts, query);
        const box = document.getElementById(`${view.prefix}charts`);
        if (!box || view.drawn === JSON.stringify(choice)) continue;
        view.drawn = JSON.stringify(choice);
        for (const [name, value] of Object.entries(choice))
          (document.getElementById(view.prefix + name) as HTMLInputElement).value = value;
        box.innerHTML = drawCharts(view.charts, choice).markup;
      }
    },

    /** The key of the tick that a click means. A key press on a row means the first of its worst ticks. */
    tickAt(event: MouseEvent, query: URLSearchParams): string | undefined {
      const button = (event.target as Element).closest<HTMLElement>('[data-lane], [data-tick]');
      const figure = button?.closest('figure');
      const view = views.find(({ prefix }) => figure?.parentElement?.id === `${prefix}charts`);
      const chart = view?.charts.find(({ name }) => name === figure?.dataset.chart);
      const lane = chart?.lanes[Number(button?.dataset.lane)];
      if (!button || !view || !chart || !lane) return button?.dataset.tick;
      const columns = columnsOf(lane.ticks, spanOf(chart, readTimelineChoice(view.charts, query)), COLUMNS);
      const { left, width } = button.getBoundingClientRect();
      const at = Math.floor(((event.clientX - left) / width) * COLUMNS);
      // A failure may be one pixel wide, so a click beside it finds it too.
      const near =
        event.detail === 0 ? columns : [0, -1, 1, -2, 2].flatMap((step) => columns[at + step] ?? []);
      const [worst] = near.filter(({ tick }) => tick >= 0).sort((a, b) => b.rank - a.rank);
      return worst && keyOf(chart, lane, worst.tick);
    },

    renderTick(key: string): Promise<Html | undefined> | undefined {
      const index = Number(/\d+$/.exec(key)?.[0]);
      const [found] = all.flatMap((chart) =>
        chart.lanes.filter((lane) => keyOf(chart, lane, index) === key).map((lane) => ({ chart, lane })),
      );
      return found && renderTick(found.chart, found.lane, index);
    },
  };
}
