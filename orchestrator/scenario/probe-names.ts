import { labAddresses } from '../../zones/addresses.ts';
import type { NewRecord } from '../../zones/changes.ts';
import { PROBE } from '../definition/steps/ask.ts';
import { NUMBER } from '../programs/client/pattern.ts';

/** By then no cache holds a name, not even as a stale answer. */
const FRESH_AGAIN_SECONDS = 10 * 86_400;

/** Numbers the names that `ask: probe` takes. They form a ring, or ten years would need thousands. */
export class ProbeNames {
  /** The ring has as many names as the steps take in any ten days. */
  size = 0;
  /** The steps take this many names in all. */
  taken = 0;
  #more: NewRecord[] = [];
  readonly #recent: { time: number; takenBefore: number }[] = [];

  /** Reserves running numbers for names that no cache can answer at this lab time, and gives the first. */
  take(time: number, count: number): number {
    const takenBefore = this.taken;
    this.#recent.push({ time, takenBefore });
    while (time - (this.#recent[0]?.time ?? time) >= FRESH_AGAIN_SECONDS) this.#recent.shift();
    this.taken += count;
    this.size = Math.max(this.size, this.taken - (this.#recent[0]?.takenBefore ?? 0));
    return takenBefore + 1;
  }

  /** Gives a finished ring of this size, which puts these records in the root too. */
  withRecords(more: NewRecord[]): ProbeNames {
    const ring = new ProbeNames();
    [ring.size, ring.taken, ring.#more] = [this.size, this.taken, more];
    return ring;
  }

  get records(): NewRecord[] {
    const [data] = labAddresses(42);
    const nameOf = (index: number) => PROBE.replace(NUMBER, String(index + 1));
    const own = Array.from({ length: this.size }, (_, index) => ({ name: nameOf(index), type: 'A', data }));
    return [...own, ...this.#more];
  }
}
