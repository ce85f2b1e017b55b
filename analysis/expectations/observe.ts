import { InputError } from '../../common/input-error.ts';
import { LabFailure, type Observation, type Subject } from '../analyzer.ts';
import { canonicalAddress } from '../capture/address.ts';
import type { Message, NetworkEvent } from '../capture/message.ts';
import { applyTimeout, type ClientExchange, clientExchanges, pairExchanges } from '../metrics/exchanges.ts';
import { lettersByAddress } from '../results/addresses.ts';
import type { CellRecord } from '../results/cell.ts';
import { rcodeName } from '../trace/describe.ts';
import { type FileDetails, NO_RESPONSE, type StepRecord, TRUNCATED } from './details.ts';
import type { ClientQuery, ObservedTick, StepTraffic, TickTimes } from './traffic.ts';

export interface ObservedStep extends StepRecord, StepTraffic {
  ticks: ObservedTick[];
}

export const isFromFile = ({ details }: CellRecord): boolean =>
  Array.isArray(details?.steps) && Array.isArray(details.times);

export function fileDetails(cell: CellRecord): FileDetails {
  if (isFromFile(cell)) return cell.details as unknown as FileDetails;
  throw new InputError(`Unknown experiment "${cell.experiment}" in the results. Use a newer rootlab.`);
}

export const hasClock = (cell: CellRecord): boolean =>
  isFromFile(cell) && fileDetails(cell).start !== undefined;

/** Such a cell's capture may be too long for memory. */
export const isStreamed = (cell: CellRecord): boolean =>
  hasClock(cell) || (isFromFile(cell) && fileDetails(cell).steps.some(({ workload }) => workload));

/** Days of lab time since the start, to a hundredth. */
export const dayOf = (cell: CellRecord, time: number): number =>
  Math.round((time - (fileDetails(cell).start ?? fileDetails(cell).times[0] ?? 0)) / 864) / 100;

export function ticksOf(cell: CellRecord): TickTimes[] {
  const { steps, times } = fileDetails(cell);
  if (times.length !== steps.length + 1) throw new LabFailure('cell.json lacks the times of its steps');
  const ticks = steps.flatMap(({ jumps = [] }, step) => {
    const [begin = 0, end = 0] = times.slice(step);
    return (jumps.length > 0 ? jumps : [begin]).map((time, index) => ({
      ...{ step, time },
      ...{ from: index === 0 ? begin : time, to: jumps[index + 1] ?? end },
    }));
  });
  if (ticks.some(({ from, to }) => !(to >= from))) throw new LabFailure("the gateway's clock ran backwards");
  return ticks;
}

/** Gives the letter of every root address: those of the letters, of the hints file, of strangers and of each root zone. */
export function rootLetters(cell: CellRecord): Map<string, string> {
  const { hints = [], strangers = [], steps } = fileDetails(cell);
  const named = new Set([...hints, ...strangers, ...steps.flatMap(({ published = [] }) => published)]);
  const others = [...named].map((address) => [canonicalAddress(address) ?? address, 'other'] as const);
  return new Map([...others, ...lettersByAddress(cell)]);
}

function toClientQuery(exchange: ClientExchange, { asks, transport }: StepRecord = {}): ClientQuery {
  const inTime = applyTimeout(exchange, asks?.timeout ?? 0);
  const { response, truncated } = inTime;
  if (response) return { ...inTime, code: rcodeName(response.rcode) };
  // Otherwise the client retried over TCP, and got nothing.
  const isLast = truncated && (transport === 'udp' || truncated.transport === 'tcp');
  return { ...inTime, code: isLast ? TRUNCATED : NO_RESPONSE };
}

const timeOf = ({ time }: { time: number }) => time;

/** Gives a function that cuts a resolver's messages, which are in order of time, into these ticks. */
export function tickCutter({ cell, resolver }: Subject) {
  const [{ steps }, letterOf] = [fileDetails(cell), rootLetters(cell)];
  return (ticks: TickTimes[], messages: Message[], events: NetworkEvent[]): ObservedTick[] => {
    const syns = events.filter(
      ({ kind, source }) => kind === 'tcp-syn' && resolver.addresses.includes(source),
    );
    const exchanges = pairExchanges(messages).filter(({ query }) => query.opcode === 0);
    const fromClient = clientExchanges(exchanges, cell.addresses.client);
    return ticks.map((tick) => {
      const own = within(exchanges, tick, ({ query }) => query.time);
      // Of a workload's queries, the capture has only those that were tried again over TCP.
      const asked = within(steps[tick.step]?.workload ? [] : fromClient, tick, ({ query }) => query.time).map(
        (exchange) => toClientQuery(exchange, steps[tick.step]),
      );
      const sent = own.filter(({ query }) => resolver.addresses.includes(query.source));
      const toRoot = sent.flatMap((exchange) => {
        const letter = letterOf.get(exchange.query.destination);
        return letter ? [{ ...exchange, letter }] : [];
      });
      return {
        ...tick,
        asked,
        sent,
        toRoot,
        messages: within(messages, tick, timeOf),
        connections: within(syns, tick, timeOf),
      };
    });
  };
}

/** Gives the items that fall in the tick. They must be in order of time. */
export function within<T>(items: T[], { from, to }: TickTimes, timeOf: (item: T) => number): T[] {
  const firstAt = (time: number) => {
    let [low, high] = [0, items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (timeOf(items[middle] as T) < time) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return items.slice(firstAt(from), firstAt(to));
}

/** Tells whether the capture's size limit took some of the resolver's packets in this step. */
export function isStepLimited({ cell, resolver }: Subject, index: number): boolean {
  const [begin = 0, end = 0] = fileDetails(cell).times.slice(index);
  // Older results say only when the first packet was lost.
  const { captureLimited, captureLimitedAt = 0, captureGaps = [[captureLimitedAt, Infinity]] } = resolver;
  return Boolean(captureLimited) && captureGaps.some(([from, to]) => from < end && to >= begin);
}

/** Throws unless the capture holds all the client's queries of a step. */
export function checkQueryCount(cell: CellRecord, index: number, found: number): void {
  const { variant = `step ${index + 1}`, asks, workload } = fileDetails(cell).steps[index] ?? {};
  const count = asks?.count ?? 0;
  if (found !== count && !workload)
    throw new LabFailure(`the capture holds ${found} of the ${count} queries of "${variant}"`);
}

const observed = new WeakMap<Observation, ObservedStep[]>();

/** Cuts a resolver's traffic into the steps of its experiment file. */
export function observeSteps(observation: Observation): ObservedStep[] {
  const known = observed.get(observation);
  if (known) return known;
  const all = tickCutter(observation)(ticksOf(observation.cell), observation.messages, observation.events);
  const steps = fileDetails(observation.cell).steps.map((step, index) => {
    const ticks = all.filter((tick) => tick.step === index);
    const traffic = {
      asked: ticks.flatMap(({ asked }) => asked),
      sent: ticks.flatMap(({ sent }) => sent),
      toRoot: ticks.flatMap(({ toRoot }) => toRoot),
      messages: ticks.flatMap(({ messages }) => messages),
    };
    checkQueryCount(observation.cell, index, traffic.asked.length);
    return { ...step, ...traffic, ticks };
  });
  observed.set(observation, steps);
  return steps;
}
