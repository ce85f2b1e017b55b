import { addressBytes } from '../capture/address.ts';

const SHARDS = 61;
const DOT = 46;
const ZERO = 48;

/** A Set holds 2^24 entries at most, and a root server under attack sees more sources than that. */
class LargeSet<Key> {
  size = 0;
  private readonly shards: Set<Key>[] = [];

  /** Tells whether the key is new. `hash` is any non-negative integer that follows from it. */
  add(key: Key, hash: number): boolean {
    const shard = this.shards[hash % SHARDS] ?? new Set();
    if (shard.has(key)) return false;
    this.shards[hash % SHARDS] = shard.add(key);
    this.size++;
    return true;
  }
}

/** A small integer takes far less memory than its text. */
function packIpv4(address: string): number {
  let packed = 0;
  let byte = 0;
  for (let index = 0; index < address.length; index++) {
    const code = address.charCodeAt(index);
    if (code === DOT) packed = (packed | byte) << 8;
    byte = code === DOT ? 0 : 10 * byte + code - ZERO;
  }
  return packed | byte;
}

function hashText(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (31 * hash + text.charCodeAt(index)) & 0xffffff;
  return hash;
}

/** Counts distinct addresses, exactly. */
export class Sources {
  readonly ipv4 = new LargeSet<number>();
  readonly ipv6 = new LargeSet<string>();
  /** An aggregate is an IPv6 /64 network. */
  readonly aggregates = new LargeSet<string>();

  add(ip: 4 | 6, address: string): void {
    if (ip === 4) {
      const packed = packIpv4(address);
      this.ipv4.add(packed, packed >>> 2);
    } else if (this.ipv6.add(address, hashText(address))) {
      const network = addressBytes(address)?.toString('latin1', 0, 8) ?? '';
      this.aggregates.add(network, hashText(network));
    }
  }
}
