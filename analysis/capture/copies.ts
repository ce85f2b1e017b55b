import { BoundedTable } from './bounded-table.ts';
import type { Message } from './message.ts';
import { MAX_DEPTH } from './unwrap.ts';

/** A gateway may hold a packet while it looks for the next hop. */
const BOUNDS = { seconds: 1, bytes: 8 * 1024 * 1024 };
/** Copies on a bridge or a bond are microseconds apart, and no resolver tries again so soon. */
const SAME_INSTANT = 0.0005;
/** This limits the work for a flood of equal messages. */
const MAX_KEPT = 8;
/** An entry costs about this much memory beyond its key. */
const OVERHEAD = 600;

/** A copy says when and where the capture saw a message. */
interface Copy {
  time: number;
  tap: number;
  hopLimit: number;
  server: string;
}

/** A transmission is one sending of a message, with each place where the capture saw it. */
interface Transmission {
  number: number;
  copies: Copy[];
}

function isCopy({ copies }: Transmission, now: Copy): boolean {
  const [first] = copies;
  if (!first || copies.length === MAX_KEPT || Math.abs(now.time - first.time) > BOUNDS.seconds) return false;
  const earlier = copies.find(({ tap, hopLimit }) => tap === now.tap && hopLimit === now.hopLimit);
  // Cooked v1 captures do not name the interface, so there a bridge and its port look alike.
  if (earlier)
    return now.tap >= MAX_DEPTH && earlier.server === now.server && now.time - earlier.time < SAME_INSTANT;
  return now.tap !== first.tap || now.hopLimit === first.hopLimit - 1;
}

/**
 * Numbers messages so that the copies of one packet share a number. A copy has the same bytes and
 * client, and shows at another interface or one hop on. A retry shows where the first try did.
 */
class Transmissions {
  /** This is the highest number given so far. */
  count = 0;
  private readonly table = new BoundedTable<{ transmissions: Transmission[]; weight: number }>(
    BOUNDS,
    ({ weight }) => weight,
    () => {},
  );

  numberOf(message: Message): number {
    const { time, response, source, destination, tap = 0, hopLimit = 0 } = message;
    const client = response ? `${destination} ${message.destinationPort}` : `${source} ${message.sourcePort}`;
    const key = `${client} ${message.transport} ${message.wire.toString('latin1')}`;
    const copy = { time, tap, hopLimit, server: response ? source : destination };
    this.table.expire(time);
    let entry = this.table.get(key);
    if (!entry) {
      entry = { transmissions: [], weight: key.length + OVERHEAD };
      this.table.set(key, entry);
    }
    const transmission = entry.transmissions.find((earlier) => isCopy(earlier, copy));
    if (transmission) {
      transmission.copies.push(copy);
      return transmission.number;
    }
    if (entry.transmissions.push({ number: ++this.count, copies: [copy] }) > MAX_KEPT)
      entry.transmissions.shift();
    return this.count;
  }
}

/** A packet goes into a tunnel at once, so few others come between its two copies. */
const MAX_RECENT = 256;

/**
 * Tells, while a capture streams by, whether a message is a copy of an earlier one. That is expensive, and a
 * plain link has no copies. So it starts with the first message from a tunnel or from one of several
 * interfaces, and then catches up on the latest ones before.
 */
export function copyFinder(): (message: Message) => boolean {
  const transmissions = new Transmissions();
  const recent: Message[] = [];
  let seen = 0;
  return (message) => {
    if (!message.tap && transmissions.count === 0) {
      recent[seen++ % MAX_RECENT] = message;
      return false;
    }
    if (recent.length > 0)
      for (const earlier of recent.splice(0).sort((a, b) => a.time - b.time)) transmissions.numberOf(earlier);
    const known = transmissions.count;
    return transmissions.numberOf(message) <= known;
  };
}

/**
 * A capture of all a gateway's interfaces shows each packet before and after DNAT. This keeps the
 * resolver's view: a query as it came in, and a response as it went out.
 */
export function dropCopies(messages: Message[]): Message[] {
  const transmissions = new Transmissions();
  const kept = new Map<number, Message>();
  for (const message of messages) {
    const number = transmissions.numberOf(message);
    if (message.response || !kept.has(number)) kept.set(number, message);
  }
  const wanted = new Set(kept.values());
  return messages.filter((message) => wanted.has(message));
}
