import { both } from '../../common/address-pair.ts';
import { NETWORKS } from '../lab/network.ts';

/** How much of the capture one resolver may fill. A sound run needs a tenth of it at most. */
export const CAPTURE_LIMIT_BYTES = 1_000_000;

/** Past its limit a resolver still gets this many packets with each peer, so no new address goes unseen. */
const PACKETS_PER_PEER = 8;
const MAX_PEERS = 256;

/** tcpdump hands over a few packets at a time, and it is cheaper to sift many. */
const BATCH_BYTES = 256_000;

const FILE_HEADER = 24;
const RECORD_HEADER = 16;
const ETHERNET_HEADER = 14;

/** Where the source address lies in an IP header, and its length, by EtherType. The destination follows. */
const ADDRESS_FIELD: Record<number, [offset: number, length: number]> = { 2048: [12, 4], 34525: [8, 16] };

/** An address as it is in a packet, in hexadecimal. */
function toHex(address: string): string {
  if (!address.includes(':')) return Buffer.from(address.split('.').map(Number)).toString('hex');
  const [head = '', tail = ''] = address
    .split('::')
    .map((half) => half.split(':').reduce((hex, group) => hex + group.padStart(4, '0'), ''));
  return head.padEnd(32 - tail.length, '0') + tail;
}

const timeOf = (data: Buffer, record: number) =>
  data.readUInt32LE(record) + data.readUInt32LE(record + 4) / 1e6;

/** Takes a capture as it comes, so that none of it stays in memory. */
export interface CaptureListener {
  keep(bytes: Buffer): void;
  /** A packet went between this resolver and a server, whether it was kept or not. */
  notice(resolver: string): void;
}

/** Whatever is renewed, one resolver fills no more than this: in memory, and on disk. */
const MOST_BYTES = { held: 10e6, passedOn: 500e6 };

interface Account {
  name: string;
  /** Since the last renewal, and in all. */
  bytes: number;
  total: number;
  peers: Map<string, number>;
}

/**
 * Collects tcpdump's output, with a limit for each resolver: one that loops must not crowd out the
 * others. Test queries and their answers are always kept, so its outcome stays true.
 */
export class LimitedCapture {
  /** The resolvers that lost packets to the limit, each with the time of the first. */
  readonly limited = new Map<string, number>();
  /** Whether some packet was longer than what tcpdump kept of it. */
  clipped = false;
  readonly #accounts = new Map<string, Account>();
  readonly #client = new Set(both(NETWORKS.resolvers.gateway).map(toHex));
  readonly #kept: Buffer[] = [];
  readonly #limit: number;
  readonly #listener?: CaptureListener;
  readonly #renewals: { time: number; offset?: number }[] = [];
  #offset = 0;
  #hasHeader = false;
  #pending: Buffer[] = [];
  #pendingBytes = 0;

  constructor(
    resolvers: { name: string; addresses: string[] }[],
    limit = CAPTURE_LIMIT_BYTES,
    listener?: CaptureListener,
  ) {
    this.#limit = limit;
    this.#listener = listener;
    for (const { name, addresses } of resolvers) {
      const account = { name, bytes: 0, total: 0, peers: new Map() };
      for (const address of addresses) this.#accounts.set(toHex(address), account);
    }
  }

  /** From this real time on, each resolver has its whole limit again, and `offset` seconds are added to packets' times. */
  renew(time: number, offset?: number): void {
    this.#renewals.push({ time, offset });
  }

  push(chunk: Buffer): void {
    this.#pending.push(chunk);
    this.#pendingBytes += chunk.length;
    if (this.#listener || this.#pendingBytes >= BATCH_BYTES) this.#sift();
  }

  /** All that is kept so far, unless a listener took it. `limited` and `clipped` are up to date after this. */
  bytes(): Buffer {
    this.#sift();
    return Buffer.concat(this.#kept);
  }

  #sift(): void {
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
      if (this.#admits(data, offset, end)) {
        if (keptEnd < offset) data.copyWithin(keptEnd, offset, end);
        keptEnd += end - offset;
      }
      offset = end;
    }
    // A copy, where the kept packets would hold on to the room of dropped ones.
    const kept = keptEnd < offset ? Buffer.from(data.subarray(0, keptEnd)) : data.subarray(0, keptEnd);
    if (this.#listener) this.#listener.keep(kept);
    else this.#kept.push(kept);
    this.#pending = [data.subarray(offset)];
    this.#pendingBytes = data.length - offset;
  }

  #renewUpTo(time: number): void {
    while ((this.#renewals[0]?.time ?? Infinity) <= time) {
      this.#offset = this.#renewals.shift()?.offset ?? this.#offset;
      for (const account of this.#accounts.values())
        if (account.total < MOST_BYTES[this.#listener ? 'passedOn' : 'held']) account.bytes = 0;
    }
  }

  #admits(data: Buffer, offset: number, end: number): boolean {
    const ip = offset + RECORD_HEADER + ETHERNET_HEADER;
    const field = end >= ip ? ADDRESS_FIELD[data.readUInt16BE(ip - 2)] : undefined;
    if (!field) return true;
    const [start, length] = [ip + field[0], field[1]];
    const source = data.toString('hex', start, start + length);
    const destination = data.toString('hex', start + length, start + 2 * length);
    const [own, peer] = this.#accounts.has(source) ? [source, destination] : [destination, source];
    const account = this.#accounts.get(own);
    if (!account || (this.#client.has(peer) && !isIcmp(data, ip))) return true;
    this.#listener?.notice(account.name);
    account.bytes += end - offset;
    if (account.bytes <= this.#limit) {
      account.total += end - offset;
      return true;
    }
    const seen = account.peers.get(peer) ?? 0;
    if (seen < PACKETS_PER_PEER && account.peers.size < MAX_PEERS) {
      account.peers.set(peer, seen + 1);
      return true;
    }
    if (!this.limited.has(account.name)) this.limited.set(account.name, timeOf(data, offset));
    return false;
  }
}

/** The gateway's ICMP errors come from the client's address too, and a loop can draw any number of them. */
const isIcmp = (record: Buffer, ip: number): boolean =>
  (record[ip] ?? 0) >> 4 === 4 ? record[ip + 9] === 1 : record[ip + 6] === 58;
