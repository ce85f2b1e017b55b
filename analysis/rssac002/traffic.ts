import type { Message } from '../capture/message.ts';
import type { Ports } from '../capture/ports.ts';
import { Sources } from './sources.ts';

export const SECONDS_A_DAY = 86_400;
export const BUCKET = 16;
/** The last bucket starts at this size, and has no end. */
export const LAST_BUCKET = { queries: 288, responses: 4096 };

/**
 * Gives the address of the server that a message counts for: a query to one of its `ports`, or a response
 * from there. It gives null for the rest, and for malformed messages, which RSSAC002 leaves out.
 */
export function serverOf(message: Message, ports: Ports): string | null {
  if (message.malformed) return null;
  if (message.response) return ports.includes(message.sourcePort) ? message.source : null;
  return ports.includes(message.destinationPort) ? message.destination : null;
}

/** Counts the messages that went one way over one transport. `sizes` is indexed by bucket. */
const newFlow = () => ({ ipv4: 0, ipv6: 0, sizes: [] as number[] });

/** Counts what one service saw in one UTC day. */
export class Day {
  readonly queries = { udp: newFlow(), tcp: newFlow() };
  readonly responses = { udp: newFlow(), tcp: newFlow() };
  readonly rcodes = new Map<number, number>();
  readonly sources = new Sources();

  add({ response, transport, ip, size, rcode, source }: Message): void {
    const flow = (response ? this.responses : this.queries)[transport];
    const bucket = Math.floor(
      Math.min(size, response ? LAST_BUCKET.responses : LAST_BUCKET.queries) / BUCKET,
    );
    flow.sizes[bucket] = (flow.sizes[bucket] ?? 0) + 1;
    if (ip === 4) flow.ipv4++;
    else flow.ipv6++;
    if (response) this.rcodes.set(rcode, (this.rcodes.get(rcode) ?? 0) + 1);
    else this.sources.add(ip, source);
  }

  total(direction: 'queries' | 'responses'): number {
    const { udp, tcp } = this[direction];
    return udp.ipv4 + udp.ipv6 + tcp.ipv4 + tcp.ipv6;
  }
}

/** Counts what one service saw, day by day. */
export class ServiceTraffic {
  /** The key is the number of days since 1970. */
  readonly days = new Map<number, Day>();

  dayAt(time: number): Day {
    const number = Math.floor(time / SECONDS_A_DAY);
    let day = this.days.get(number);
    if (!day) {
      day = new Day();
      this.days.set(number, day);
    }
    return day;
  }
}
