import { addressBytes } from '../../analysis/capture/address.ts';
import { both } from '../../common/address-pair.ts';
import { NETWORKS } from '../lab/network.ts';

export interface CaptureLimits {
  /** One resolver may fill this many bytes in a step or a tick. It takes a query loop to need more. */
  base: number;
  /** Each packet from the client adds this many bytes to that, so that work which was asked for is counted exactly. */
  perQuery: number;
  /** One resolver may fill this many bytes in the whole cell. */
  total: number;
}

/** A capture in memory has to fit there with all of its resolvers. One on disk is read as a stream. */
export const captureLimits = (resolvers: number, onDisk: boolean): CaptureLimits => ({
  base: 1_000_000,
  perQuery: 250_000,
  total: onDisk ? 500e6 : Math.max(10e6, 100e6 / resolvers),
});

/** Past its limit a resolver still gets this many packets with each peer, so no new address goes unseen. */
const PACKETS_PER_PEER = 8;
const MAX_PEERS = 256;

/** tcpdump hands over a few packets at a time, and it is cheaper to filter many at once. */
const BATCH_BYTES = 256_000;

const FILE_HEADER = 24;
const RECORD_HEADER = 16;
const ETHERNET_HEADER = 14;

/** Each EtherType has its source address at this place in the IP header. The destination follows. */
const ADDRESS_FIELD: Record<number, [offset: number, length: number]> = { 2048: [12, 4], 34525: [8, 16] };

/** Gives an address as it is in a packet, in hexadecimal. */
const toHex = (address: string) => addressBytes(address)?.toString('hex') ?? '';

const timeOf = (data: Buffer, record: number) =>
  data.readUInt32LE(record) + data.readUInt32LE(record + 4) / 1e6;

/** Takes a capture as it comes, so that none of it stays in memory. */
export interface CaptureListener {
  keep(bytes: Buffer): void;
  /** A packet went between this resolver and a server, whether it was kept or not. */
  notice(resolver: string): void;
}

/** A gap holds the times of the first and the last packet that a resolver lost between two renewals. */
export type Gap = [from: number, to: number];

/** From a renewal on, `offset` seconds are added to packets' times, and `isUnlimited` lifts the limits. Both stay until changed. */
export interface Renewal {
  offset?: number;
  isUnlimited?: boolean;
}

interface Usage {
  name: string;
  /** The resolver may still fill this many bytes before the next renewal. */
  allowance: number;
  total: number;
  /** For each peer, this counts the packets that were kept past the limit. */
  peers: Map<string, number>;
  /** This is set once the resolver has lost a packet since the last renewal. */
  gap?: Gap;
}

/**
 * Collects tcpdump's output, with a limit for each resolver: one that loops must not crowd out the
 * others. Test queries and their answers are always kept, so its outcome stays true.
 */
export class LimitedCapture {
  /** These resolvers lost packets to the limit, in these stretches. */
  readonly gaps = new Map<string, Gap[]>();
  /** Some packet was longer than what tcpdump kept of it. */
  clipped = false;
  readonly #usage = new Map<string, Usage>();
  readonly #client = new Set(both(NETWORKS.resolvers.gateway).map(toHex));
  readonly #kept: Buffer[] = [];
  readonly #limits: CaptureLimits;
  readonly #listener?: CaptureListener;
  readonly #renewals: (Renewal & { time: number })[] = [];
  #offset = 0;
  #isUnlimited = false;
  #hasHeader = false;
  #pending: Buffer[] = [];
  #pendingBytes = 0;

  constructor(
    resolvers: { name: string; addresses: string[] }[],
    limits: CaptureLimits,
    listener?: CaptureListener,
  ) {
    this.#limits = limits;
    this.#listener = listener;
    for (const { name, addresses } of resolvers) {
      const usage = { name, allowance: limits.base, total: 0, peers: new Map() };
      for (const address of addresses) this.#usage.set(toHex(address), usage);
    }
  }

  /** From this real time on, each resolver has its whole limit again. */
  renew(time: number, renewal?: Renewal): void {
    this.#renewals.push({ ...renewal, time });
  }

  push(chunk: Buffer): void {
    this.#pending.push(chunk);
    this.#pendingBytes += chunk.length;
    if (this.#listener || this.#pendingBytes >= BATCH_BYTES) this.#filterPending();
  }

  /** Gives all that is kept so far, unless a listener took it. `gaps` and `clipped` are up to date after this. */
  bytes(): Buffer {
    this.#filterPending();
    return Buffer.concat(this.#kept);
  }

  #filterPending(): void {
    const data = Buffer.concat(this.#pending);
    if (!this.#hasHeader && data.length < FILE_HEADER) return;
    let offset = this.#hasHeader ? 0 : FILE_HEADER;
    this.#hasHeader = true;
    // Kept packets move up over the dropped ones.
    let keptEnd = offset;
    while (offset + RECORD_HEADER <= data.length) {
      const length = data.readUInt32LE(offset + 8);
      const end = offset + RECORD_HEADER + length;
      if (end > data.length) break;
      if (length < data.readUInt32LE(offset + 12)) this.clipped = true;
      this.#renewUpTo(timeOf(data, offset));
      data.writeUInt32LE(data.readUInt32LE(offset) + this.#offset, offset);
      if (this.#shouldKeep(data, offset, end)) {
        if (keptEnd < offset) data.copyWithin(keptEnd, offset, end);
        keptEnd += end - offset;
      }
      offset = end;
    }
    // A subarray would keep the memory of the dropped packets alive, so the kept ones are copied.
    const kept = keptEnd < offset ? Buffer.from(data.subarray(0, keptEnd)) : data.subarray(0, keptEnd);
    if (this.#listener) this.#listener.keep(kept);
    else this.#kept.push(kept);
    this.#pending = [data.subarray(offset)];
    this.#pendingBytes = data.length - offset;
  }

  #renewUpTo(time: number): void {
    while ((this.#renewals[0]?.time ?? Infinity) <= time) {
      const { offset = this.#offset, isUnlimited = this.#isUnlimited } = this.#renewals.shift() ?? {};
      [this.#offset, this.#isUnlimited] = [offset, isUnlimited];
      for (const usage of this.#usage.values()) [usage.allowance, usage.gap] = [this.#limits.base, undefined];
    }
  }

  #shouldKeep(data: Buffer, offset: number, end: number): boolean {
    const ip = offset + RECORD_HEADER + ETHERNET_HEADER;
    const field = end >= ip ? ADDRESS_FIELD[data.readUInt16BE(ip - 2)] : undefined;
    if (!field) return true;
    const [start, length] = [ip + field[0], field[1]];
    const source = data.toString('hex', start, start + length);
    const destination = data.toString('hex', start + length, start + 2 * length);
    const [own, peer] = this.#usage.has(source) ? [source, destination] : [destination, source];
    const usage = this.#usage.get(own);
    if (!usage) return true;
    if (this.#client.has(peer) && !isIcmp(data, ip)) {
      // Once a packet is lost, the counts are lower bounds anyway.
      if (peer === source && !usage.gap) usage.allowance += this.#limits.perQuery;
      return true;
    }
    this.#listener?.notice(usage.name);
    if (this.#isUnlimited) return true;
    usage.allowance -= end - offset;
    if (usage.allowance >= 0 && usage.total < this.#limits.total) {
      usage.total += end - offset;
      return true;
    }
    const seen = usage.peers.get(peer) ?? 0;
    if (seen < PACKETS_PER_PEER && usage.peers.size < MAX_PEERS) {
      usage.peers.set(peer, seen + 1);
      return true;
    }
    this.#recordLoss(usage, timeOf(data, offset));
    return false;
  }

  #recordLoss(usage: Usage, time: number): void {
    if (!usage.gap) {
      usage.gap = [time, time];
      if (!this.gaps.get(usage.name)?.push(usage.gap)) this.gaps.set(usage.name, [usage.gap]);
    }
    usage.gap[1] = time;
  }
}

/** The gateway's ICMP errors come from the client's address too, and a loop can draw any number of them. */
const isIcmp = (record: Buffer, ip: number): boolean =>
  (record[ip] ?? 0) >> 4 === 4 ? record[ip + 9] === 1 : record[ip + 6] === 58;
