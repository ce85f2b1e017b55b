import { groupsOf, type Some } from '../../common/collections.ts';
import type { Run } from '../results/row.ts';
import { TICKS_PER_PACK, type Timeline } from '../results/timeline.ts';
import { inContext } from '../tables/cube.ts';
import { type Chart, DAY, type Lane, rankTick } from './chart.ts';
import { describeEvent } from './events.ts';

/** A shorter run has too little lab time to draw. */
const SHORTEST_SECONDS = 600;

function chartOf(runs: Some<Run>, { start, end, events }: Timeline, isRepeated: boolean): Chart {
  const [{ row, place }] = runs;
  const dayOf = (time: number) => Number(((time - start) / DAY).toFixed(6));
  const lanes = groupsOf(runs, (run) => run.place.resolver).map((own): Lane => {
    const { ticks = [], traces = [] } = own.find((run) => run.row.status === 'ok')?.timeline ?? {};
    return {
      resolver: own[0].place.resolver,
      captureLimited: own.some((run) => run.resolver.captureLimited),
      ticks: ticks.map((one) => [dayOf(one.time), one.asked, one.validated, one.failed, one.rootQueries]),
      traces: [...traces],
    };
  });
  const name = [
    row.case,
    `scheme ${place.scheme}`,
    `server ${place.server}`,
    isRepeated && `repeat ${row.repeat}`,
  ];
  return {
    ...{ experiment: row.experiment, start, lanes, ticksPerPack: TICKS_PER_PACK },
    name: inContext(name.filter(Boolean).join(', '), place.context),
    days: dayOf(end),
    events: events.map(({ time, text }) => ({ day: dayOf(time), text: describeEvent(text) })),
  };
}

/** Gives a chart for each cell whose clock was moved. */
export function chartsOf(runs: Run[]): Chart[] {
  const isRepeated = runs.some(({ row }) => row.repeat > 1);
  return groupsOf(runs, ({ dir, cell }) => [dir, cell.id]).flatMap((own) => {
    const timeline = own.find((run) => run.timeline)?.timeline;
    return timeline && timeline.end - timeline.start >= SHORTEST_SECONDS
      ? [chartOf(own, timeline, isRepeated)]
      : [];
  });
}

/** Drops the traces that pass the budget, in characters. Those in which an outcome changes get their room first. */
export function withinBudget(charts: Chart[], budget: number): Chart[] {
  const packs = charts.flatMap(({ lanes }) =>
    lanes.flatMap(({ ticks, traces }) =>
      traces.map((_, at) => {
        const own = ticks.slice(Math.max(0, at * TICKS_PER_PACK - 1), (at + 1) * TICKS_PER_PACK);
        return { traces, at, changes: new Set(own.map(rankTick).filter(Boolean)).size > 1 };
      }),
    ),
  );
  let room = budget;
  for (const { traces, at } of packs.sort((a, b) => Number(b.changes) - Number(a.changes) || a.at - b.at)) {
    room -= traces[at]?.length ?? 0;
    if (room < 0) traces[at] = null;
  }
  return charts;
}
