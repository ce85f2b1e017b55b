// The capture of a cell with a clock may hold years. It is read a batch at a time, cut where the clock jumped.
// The lab is quiet there, so no exchange is cut in two.

import { type Finding, LabFailure, type TickAnalyzer } from '../analyzer.ts';
import { analyzerOf } from '../analyzers.ts';
import { type Capture, involves, type Message, type NetworkEvent } from '../capture/message.ts';
import { streamCapture } from '../capture/read.ts';
import { dayOf, fileDetails, tickCutter, ticksOf, within } from '../expectations/observe.ts';
import type { TickTimes } from '../expectations/traffic.ts';
import { emptyLoad, rootLoad } from '../rssac002/load.ts';
import { countOutcomes } from '../timeline/outcome.ts';
import { spellDate } from '../trace/lab-time.ts';
import { peerLabels, type Viewpoint } from '../trace/labels.ts';
import type { CellRecord, ResolverRecord } from './cell.ts';
import { TICKS_PER_PACK, type Tick, type Timeline } from './timeline.ts';
import { packTrace, type TraceLine, traceLines } from './trace.ts';

type Batch = Pick<Capture, 'messages' | 'events'>;

const timeOf = ({ time }: { time: number }) => time;

/** What one resolver's ticks add up to. */
export class TickReader {
  readonly load = emptyLoad();
  readonly #cell: CellRecord;
  readonly #resolver: ResolverRecord;
  readonly #viewpoint: Viewpoint;
  readonly #cut: ReturnType<typeof tickCutter>;
  readonly #follower?: TickAnalyzer<Record<string, unknown>>;
  readonly #ticks: Tick[] = [];
  readonly #packs: string[] = [];
  readonly #unpacked: TraceLine[][] = [];
  /** A tick's trace stays here for as long as the follower holds its messages. */
  readonly #traces = new WeakMap<Message[], TraceLine[]>();

  constructor(cell: CellRecord, resolver: ResolverRecord) {
    [this.#cell, this.#resolver] = [cell, resolver];
    this.#viewpoint = { ...resolver, label: peerLabels(cell) };
    this.#cut = tickCutter({ cell, resolver });
    this.#follower = analyzerOf(cell.experiment).follow?.({ cell, resolver });
  }

  add(ticks: TickTimes[], batch: Batch): void {
    const isOwn = involves(this.#resolver.addresses);
    const events = batch.events.filter(isOwn);
    for (const tick of this.#cut(ticks, batch.messages.filter(isOwn))) {
      const { time, asked, toRoot, messages } = tick;
      this.#ticks.push({ time, ...countOutcomes(asked), rootQueries: toRoot.length });
      rootLoad(this.#cell, this.#resolver, messages, this.load);
      const trace = this.trace(messages, within(events, tick, timeOf));
      this.#traces.set(messages, trace);
      if (this.#unpacked.push(trace) === TICKS_PER_PACK)
        this.#packs.push(packTrace(this.#unpacked.splice(0)));
      this.#follower?.add(tick);
    }
  }

  /** Gives nothing if the experiment's analyzer needs the whole capture. */
  findings(): Finding<Record<string, unknown>>[] | undefined {
    return this.#follower?.end();
  }

  /** A trace whose first line says when, in lab time, it begins. */
  trace(messages: Message[], events: NetworkEvent[]): TraceLine[] {
    const time = messages[0]?.time;
    if (time === undefined) return [];
    const text = `lab time ${spellDate(time)}, day ${dayOf(this.#cell, time)}`;
    const date: TraceLine = ['0.000000', '', '', text];
    return this.#traces.get(messages) ?? [date, ...traceLines(messages, events, this.#viewpoint)];
  }

  timeline(): Timeline {
    const { steps, times, start = 0 } = fileDetails(this.#cell);
    const events = steps.flatMap(({ event }, index) =>
      event ? [{ time: times[index] ?? 0, text: event }] : [],
    );
    const traces = [...this.#packs, packTrace(this.#unpacked)].filter(Boolean);
    return { start, end: times.at(-1) ?? start, events, ticks: this.#ticks, traces };
  }
}

/** Feeds the readers. The capture that it gives has messages only if the experiment's analyzer needs them all. */
export async function streamTicks(path: string, cell: CellRecord, readers: TickReader[]): Promise<Capture> {
  const ticks = ticksOf(cell);
  const [first] = ticks;
  if (!first) throw new LabFailure('cell.json lacks its steps');
  const whole: Batch = { messages: [], events: [] };
  const keepsAll = !analyzerOf(cell.experiment).follow;
  // A step's first tick begins before its jump, when the lab need not be quiet.
  const cuts = ticks.flatMap((tick, index) => (tick.step === ticks[index - 1]?.step ? index : []));
  let [batch, done, next]: [Batch, number, number] = [{ messages: [], events: [] }, 0, 0];
  const flush = (upTo: number) => {
    for (const list of [batch.messages, batch.events]) list.sort((a, b) => a.time - b.time);
    for (const reader of readers) reader.add(ticks.slice(done, upTo), batch);
    for (const message of keepsAll ? batch.messages : []) whole.messages.push(message);
    for (const event of keepsAll ? batch.events : []) whole.events.push(event);
    [batch, done] = [{ messages: [], events: [] }, upTo];
  };
  /** What comes before the first step is the proof that the clock moves. */
  const reaches = (time: number) => {
    while (time >= (ticks[cuts[next] ?? -1]?.from ?? Infinity)) flush(cuts[next++] as number);
    return time >= first.from;
  };
  const tally = await streamCapture(path, {
    message: (message) => reaches(message.time) && batch.messages.push(message),
    event: (event) => reaches(event.time) && batch.events.push(event),
  });
  flush(ticks.length);
  return { ...whole, warnings: tally.warnings() };
}
