// In a terminal, a timeline has a character for each few days.

import { groupsOf, sum } from '../../common/collections.ts';
import { count, withCommas } from '../../common/count.ts';
import type { Block } from '../tables/table.ts';
import {
  type Chart,
  columnAt,
  columnsOf,
  dateOf,
  numberEvents,
  type Span,
  spellDuration,
  spellMoment,
} from './chart.ts';
import { OUTCOMES, outcomeAt } from './outcome.ts';

/** With a resolver's name and its total, this fills 80 columns. */
const WIDTH = 45;
const MOST_SHOWN = 8;
const BARS = ' ▁▂▃▄▅▆▇█';

const letterOf = (index: number) => 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRS'[index] ?? '';

const spellTotal = (total: number, isBound: boolean) => `${isBound ? '≥ ' : ''}${withCommas(total)}`;

function chartBlocks(chart: Chart): Block[] {
  const span: Span = [0, chart.days];
  const lanes = chart.lanes.map((lane) => ({ ...lane, columns: columnsOf(lane.ticks, span, WIDTH) }));
  const eventColumn = ({ day }: { day: number }) => columnAt(day, span, WIDTH);
  const events = groupsOf(numberEvents(chart), eventColumn);
  const across = <T>(at: (index: number) => T) => Array.from({ length: WIDTH }, (_, index) => at(index));
  const load = across((at) => sum(lanes.map(({ columns }) => columns[at]?.rootQueries ?? 0)));
  const top = Math.max(1, ...load);
  const totals = lanes.map(({ ticks }) => sum(ticks.map((tick) => tick[4])));
  const eventLetters = across(
    (at) => letterOf(events.findIndex(([event]) => eventColumn(event) === at)) || ' ',
  );
  const rows = [
    { label: 'events', cells: [eventLetters.join(''), ''] },
    ...lanes.map(({ resolver, ticks, columns, captureLimited }, index) => {
      const signs = columns.map(({ rank }) => outcomeAt(rank).sign).join('');
      const total = spellTotal(totals[index] ?? 0, captureLimited);
      return { label: resolver, cells: ticks.length > 0 ? [signs, total] : ['lab error', ''] };
    }),
    {
      label: 'root queries of all',
      cells: [
        load.map((queries) => BARS[Math.ceil((queries / top) * 8)]).join(''),
        spellTotal(
          sum(totals),
          lanes.some(({ captureLimited }) => captureLimited),
        ),
      ],
    },
  ];
  const title = `${chart.name}: ${spellDuration(chart.days)} from ${dateOf(chart, 0).slice(0, 10)}`;
  const columns = [`each character is ${spellDuration(chart.days / (WIDTH - 1))}`, 'root queries'];
  const items = events.map(
    (same, index) =>
      `(${letterOf(index)}) ${same.map(({ day, text }) => `${spellMoment(chart, day)}: ${text}`).join(' ')}`,
  );
  return [
    { kind: 'table', table: { title, corner: 'resolver', columns, rows } },
    ...(items.length > 0 ? [{ kind: 'list', items } as const] : []),
  ];
}

export function timelineBlocks(charts: Chart[]): Block[] {
  if (charts.length === 0) return [];
  const signs = OUTCOMES.map(({ sign, words }) => `"${sign}" ${words}`).join(', ');
  const left = charts.length - MOST_SHOWN;
  const more = left > 0 ? ` report.html has ${count(left, 'more timeline')}.` : '';
  return [
    { kind: 'heading', text: 'Timeline' },
    ...charts.slice(0, MOST_SHOWN).flatMap(chartBlocks),
    { kind: 'paragraph', text: `A character shows the worst of its ticks: ${signs}.${more}` },
  ];
}
