export interface Bounds {
  /** An entry that is idle this long may be dropped. */
  seconds: number;
  /** The table holds at most twice as much. */
  bytes: number;
}

/**
 * This map evicts idle entries. Entries live in two generations: when the young one is full or
 * expired, the old one is dropped whole, which costs less than keeping an order of use.
 */
export class BoundedTable<Value> {
  private young = new Map<string, Value>();
  private old = new Map<string, Value>();
  private bytes = 0;
  private since = 0;

  constructor(
    private readonly bounds: Bounds,
    private readonly sizeOf: (value: Value) => number,
    private readonly onDrop: (value: Value) => void,
  ) {}

  get(key: string): Value | undefined {
    const young = this.young.get(key);
    if (young) return young;
    const old = this.old.get(key);
    if (old) this.set(key, old);
    return old;
  }

  set(key: string, value: Value): void {
    this.old.delete(key);
    this.young.set(key, value);
    this.bytes += this.sizeOf(value);
  }

  /** Records a change in the weight of the entry that `get` has just returned. */
  grew(bytes: number): void {
    this.bytes += bytes;
  }

  /** Drops idle entries. It must be called between packets, when no entry is in use. */
  expire(time: number): void {
    const age = time - this.since;
    if (age < this.bounds.seconds && this.bytes < this.bounds.bytes) return;
    this.rotate();
    if (age >= 3 * this.bounds.seconds) this.rotate();
    this.since = time;
  }

  clear(): void {
    this.rotate();
    this.rotate();
  }

  private rotate(): void {
    for (const value of this.old.values()) this.onDrop(value);
    this.old = this.young;
    this.young = new Map();
    this.bytes = 0;
  }
}
