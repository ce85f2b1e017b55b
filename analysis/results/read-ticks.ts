// The capture of a cell with a clock or a workload may be of any size. It is read a batch at a time, cut where the clock jumped.
// The lab is quiet there, so no exchange is cut in two. A workload's traffic is also cut whenever a batch is full.

import { type Finding, LabFailure, type TickAnalyzer } from '../analyzer.ts';
import { analyzerOf } from '../analyzers.ts';
import { type Capture, involves, type Message, type NetworkEvent } from '../capture/message.ts';
import { streamCapture } from '../capture/read.ts';
import { dayOf, fileDetails, hasClock, tickCutter, ticksOf, within } from '../expectations/observe.ts';
import type { ObservedTick, TickTimes } from '../expectations/traffic.ts';
import { BATCH_MESSAGES, takeSettled } from '../metrics/exchanges.ts';
import { emptyLoad, rootLoad } from '../rssac002/load.ts';
import { countOutcomes } from '../timeline/outcome.ts';
import { spellDate } from '../trace/lab-time.ts';
import { peerLabels, type Viewpoint } from '../trace/labels.ts';
import type { CellRecord, ResolverRecord } from './cell.ts';
import { TICKS_PER_PACK, type Tick, type Timeline } from './timeline.ts';
import { packTrace, type TraceLine, traceLines } from './trace.ts';

type Batch = Pick<Capture, 'messages' | 'events'>;

/** The trace of a workload's tick shows only its first messages. */
const WORKLOAD_TRACE = 40;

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
  /** This is the latest tick, and `nth` counts those of its step. */
  #last?: { step: number; from: number; nth: number; trace: TraceLine[] };

  constructor(cell: CellRecord, resolver: ResolverRecord) {
    [this.#cell, this.#resolver] = [cell, resolver];
    this.#viewpoint = { ...resolver, label: peerLabels(cell) };
    this.#cut = tickCutter({ cell, resolver });
    this.#follower = analyzerOf(cell.experiment).follow?.({ cell, resolver });
  }

  add(ticks: TickTimes[], batch: Batch): void {
    const isOwn = involves(this.#resolver.addresses);
    const events = batch.events.filter(isOwn);
    for (const tick of this.#cut(ticks, batch.messages.filter(isOwn), events)) {
      const { toRoot, messages } = tick;
      // A tick comes again if its traffic was cut into several batches.
      if (tick.from !== this.#last?.from || tick.step !== this.#last.step) this.#begin(tick, events);
      (this.#ticks.at(-1) as Tick).rootQueries += toRoot.length;
      rootLoad(this.#cell, this.#resolver, messages, this.load);
      this.#traces.set(messages, this.#last?.trace ?? []);
      this.#follower?.add(tick);
    }
  }

  #begin(tick: ObservedTick, events: NetworkEvent[]): void {
    const { step, from, time, messages } = tick;
    const nth = this.#last?.step === step ? this.#last.nth + 1 : 0;
    const { workload, counted } = fileDetails(this.#cell).steps[step] ?? {};
    const [asked = 0, validated = 0, failed = 0] = counted?.[this.#resolver.id]?.ticks[nth] ?? [];
    const counts = workload ? { asked, validated, failed } : countOutcomes(tick.asked);
    this.#ticks.push({ time, ...counts, rootQueries: 0 });
    const trace = workload
      ? this.trace(messages.slice(0, WORKLOAD_TRACE), [])
      : this.trace(messages, within(events, tick, timeOf));
    this.#last = { step, from, nth, trace };
    if (this.#unpacked.push(trace) === TICKS_PER_PACK) this.#packs.push(packTrace(this.#unpacked.splice(0)));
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
    return (
      this.#traces.get(messages) ?? [
        ...(hasClock(this.#cell) ? [date] : []),
        ...traceLines(messages, events, this.#viewpoint),
      ]
    );
  }

  timeline(): Timeline | undefined {
    if (!hasClock(this.#cell)) return undefined;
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
  const batch: Batch = { messages: [], events: [] };
  let [done, next, current, heldBack] = [0, 0, 0, 0];
  /** Reads the ticks below `upTo`. If the last of them goes on, its open queries stay for the next batch. */
  const flush = (upTo: number, goesOn = false) => {
    for (const list of [batch.messages, batch.events]) list.sort((a, b) => a.time - b.time);
    const messages = goesOn ? takeSettled(batch.messages, ticks[upTo - 1]?.from) : batch.messages.splice(0);
    const events = batch.events.splice(0);
    for (const reader of readers) reader.add(ticks.slice(done, upTo), { messages, events });
    for (const message of keepsAll ? messages : []) whole.messages.push(message);
    for (const event of keepsAll ? events : []) whole.events.push(event);
    [done, heldBack] = [goesOn ? upTo - 1 : upTo, batch.messages.length];
  };
  const { steps } = fileDetails(cell);
  /** What comes before the first step is the proof that the clock moves. */
  const reaches = (time: number) => {
    while (time >= (ticks[cuts[next] ?? -1]?.from ?? Infinity)) flush(cuts[next++] as number);
    while (time >= (ticks[current + 1]?.from ?? Infinity)) current++;
    const isFull = batch.messages.length >= heldBack + BATCH_MESSAGES;
    if (isFull && steps[ticks[current]?.step ?? 0]?.workload) flush(current + 1, true);
    return time >= first.from;
  };
  const tally = await streamCapture(path, {
    message: (message) => reaches(message.time) && batch.messages.push(message),
    event: (event) => reaches(event.time) && batch.events.push(event),
  });
  flush(ticks.length);
  return { ...whole, warnings: tally.warnings() };
}
