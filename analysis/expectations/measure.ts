import { increment, sum } from '../../common/collections.ts';
import type { Exchange } from '../metrics/exchanges.ts';
import type { CellRecord } from '../results/cell.ts';
import type { WorkloadCounts } from './details.ts';
import { fileDetails, rootLetters } from './observe.ts';
import type { StepTraffic } from './traffic.ts';

export interface Measured {
  asked: number;
  answered: number;
  validated: number;
  answerMs: number | null;
  rootQueries: number;
  rootTcp: number;
  primingQueries: number;
  dnskeyQueries: number;
  oldAddressQueries: number;
  byLetter: Record<string, number>;
  letters: number;
  largestResponse: number | null;
  rcodes: Record<string, number>;
  rootBytes: number;
  rootByType: Record<string, number>;
}

export const delayOf = ({ query, response }: Exchange): number | undefined =>
  response && response.time - query.time;

function medianMs(seconds: number[]): number | null {
  const sorted = seconds.toSorted((a, b) => a - b);
  const [low, high] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return low === undefined || high === undefined ? null : Math.round((low + high) * 5000) / 10;
}

/** The order in which keys first came is chance, so it is kept out of the rows. */
const sortKeys = (counts: Record<string, number>) =>
  Object.fromEntries(Object.entries(counts).sort(([a], [b]) => (a < b ? -1 : 1)));

/** Adds up a step's traffic tick by tick, so that none of it need be kept. */
export class StepCounter {
  readonly #roots: Map<string, string>;
  readonly #current: Set<string>;
  readonly #delays: number[] = [];
  readonly #sums: Measured;

  constructor(cell: CellRecord, index: number) {
    const details = fileDetails(cell);
    // A step that changes the root ends when the change is made, so what was given before it is not old in it.
    const [previous = details, step] = [details.steps[index - 1], details.steps[index]];
    const changing = details.published ? (previous.published ?? []) : [];
    this.#current = new Set([...changing, ...(step?.published ?? [])]);
    this.#roots = rootLetters(cell);
    const byLetter = Object.fromEntries(Object.keys(cell.addresses.letters).map((letter) => [letter, 0]));
    this.#sums = {
      ...{ asked: 0, answered: 0, validated: 0, answerMs: null },
      ...{ rootQueries: 0, rootTcp: 0, primingQueries: 0, dnskeyQueries: 0, oldAddressQueries: 0 },
      ...{ byLetter, letters: 0, largestResponse: null, rcodes: {}, rootBytes: 0, rootByType: {} },
    };
  }

  add({ asked, toRoot, messages }: StepTraffic): void {
    const sums = this.#sums;
    for (const { query, response, code } of asked) {
      sums.asked++;
      increment(sums.rcodes, code);
      if (response?.rcode === 0) sums.answered++;
      if (response?.flags.ad) sums.validated++;
      if (response) this.#delays.push(response.time - query.time);
    }
    for (const { query, response, letter } of toRoot) {
      sums.rootQueries++;
      if (query.transport === 'tcp') sums.rootTcp++;
      if (query.name === '.' && query.type === 'NS') sums.primingQueries++;
      if (query.name === '.' && query.type === 'DNSKEY') sums.dnskeyQueries++;
      if (!this.#current.has(query.destination)) sums.oldAddressQueries++;
      increment(sums.byLetter, letter);
      increment(sums.rootByType, query.type ?? 'NONE');
      if (response) sums.largestResponse = Math.max(sums.largestResponse ?? 0, response.size);
    }
    // Messages are counted, and not exchanges, because a zone transfer has many responses.
    for (const { source, destination, size } of messages)
      if (this.#roots.has(source) || this.#roots.has(destination)) sums.rootBytes += size;
  }

  /** Takes the client's own counts of a workload. */
  addWorkload({ rcodes, answerMs, ticks }: WorkloadCounts): void {
    const [asked, validated] = [sum(Object.values(rcodes)), sum(ticks.map((tick) => tick[1]))];
    Object.assign(this.#sums, { asked, answered: rcodes.NOERROR ?? 0, validated, answerMs, rcodes });
  }

  get measured(): Measured {
    const { rcodes, rootByType, byLetter } = this.#sums;
    const letters = Object.entries(byLetter).filter(
      ([letter, queries]) => letter !== 'other' && queries > 0,
    ).length;
    const sorted = { rcodes: sortKeys(rcodes), rootByType: sortKeys(rootByType) };
    return { ...this.#sums, ...sorted, letters, answerMs: this.#sums.answerMs ?? medianMs(this.#delays) };
  }
}
