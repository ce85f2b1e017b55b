// In the browser, the timelines follow the URL, and open a tick's messages.

import { groupsOf } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { drawTimeline } from '../../figures/timeline.ts';
import type { TraceLine } from '../../results/trace.ts';
import { badge, type Html, html } from '../../tables/html.ts';
import {
  type Chart,
  dateOf,
  type Lane,
  numberEvents,
  rankTick,
  spellDay,
  spellMoment,
} from '../../timeline/chart.ts';
import { prefixOf, readTimelineChoice, renderCharts, spanOf } from '../../timeline/html.ts';
import { outcomeAt } from '../../timeline/outcome.ts';
import { dialogHeading } from './run-view.ts';
import { renderSteps, TRACE_KEY, unpack } from './trace-view.ts';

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
  const steps = pack ? (await unpack<TraceLine[][]>(pack))[index % ticksPerPack] : undefined;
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
  const event = numberEvents(chart).findLast((one) => one.day <= day);
  return html`
    ${dialogHeading(`${lane.resolver} on day ${spellDay(day)}, ${chart.name}`)}
    <p class="moves">${buttons}</p>
    <p>${badge({ grade, text: words })} ${dateOf(chart, day)} UTC in the lab: ${count(asked, 'client query', 'client queries')}, ${validated} with AD and ${failed} failed; ${count(rootQueries, 'root query', 'root queries')}.</p>
    ${event && html`<p class="quiet">The last event was on ${spellMoment(chart, event.day)}. ${event.text}</p>`}
    ${await renderMessages(chart, lane, index)}`;
}

export function timelinesOf(all: Chart[]) {
  const views = groupsOf(all, ({ experiment }) => experiment).map((charts) => ({
    charts,
    prefix: prefixOf(charts[0]),
    drawn: '',
  }));
  return {
    /** Without a width, each timeline takes that of the page. */
    show(query: URLSearchParams, width?: number): void {
      for (const view of views) {
        const box = document.getElementById(`${view.prefix}charts`);
        if (!box) continue;
        const choice = readTimelineChoice(view.charts, query);
        const wanted = JSON.stringify([choice, width ?? box.clientWidth]);
        if (view.drawn === wanted) continue;
        view.drawn = wanted;
        for (const [name, value] of Object.entries(choice)) {
          const field = document.getElementById(view.prefix + name) as HTMLInputElement;
          if (field.value !== value) field.value = value;
        }
        box.innerHTML = renderCharts(view.charts, choice, width ?? box.clientWidth).markup;
      }
    },

    /** Gives the key of the tick at `clientX` in a row, or else that of the first of the row's worst ticks. */
    tickAt(target: Element, query: URLSearchParams, clientX?: number): string | undefined {
      const [figure, svg] = [target.closest('figure'), target.closest('svg')];
      const view = views.find(({ prefix }) => figure?.parentElement?.id === `${prefix}charts`);
      const chart = view?.charts.find(({ name }) => name === figure?.dataset.chart);
      const index = Number(target.closest<SVGElement>('[data-lane]')?.dataset.lane);
      const lane = chart?.lanes[index];
      if (!svg || !view || !chart || !lane) return undefined;
      const { span } = spanOf(chart, readTimelineChoice(view.charts, query));
      const x = clientX && clientX - svg.getBoundingClientRect().left;
      const tick = drawTimeline(chart, span, svg.viewBox.baseVal.width).tickAt(index, x);
      return tick === undefined ? undefined : keyOf(chart, lane, tick);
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
