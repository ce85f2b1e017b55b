import { BoundedTable } from './bounded-table.ts';
import type { Message } from './message.ts';
import { MAX_DEPTH } from './unwrap.ts';

/** A gateway may hold a packet while it looks for the next hop. */
const BOUNDS = { seconds: 1, bytes: 8 * 1024 * 1024 };
/** Copies on a bridge or a bond are microseconds apart, and no resolver tries again so soon. */
const SAME_INSTANT = 0.0005;
/** Limits the work for a flood of equal messages. */
const MAX_KEPT = 8;
/** What an entry costs in memory beyond its key, roughly. */
const OVERHEAD = 600;

interface Sighting {
  time: number;
  tap: number;
  hopLimit: number;
  server: string;
}

/** One sending of a message, with each place where the capture saw it. */
interface Journey {
  number: number;
  sightings: Sighting[];
}

function isCopy({ sightings }: Journey, now: Sighting): boolean {
  const [first] = sightings;
  if (!first || sightings.length === MAX_KEPT || Math.abs(now.time - first.time) > BOUNDS.seconds)
    return false;
  const earlier = sightings.find(({ tap, hopLimit }) => tap === now.tap && hopLimit === now.hopLimit);
  // Cooked v1 captures do not name the interface, so there a bridge and its port look alike.
  if (earlier)
    return now.tap >= MAX_DEPTH && earlier.server === now.server && now.time - earlier.time < SAME_INSTANT;
  return now.tap !== first.tap || now.hopLimit === first.hopLimit - 1;
}

/**
 * Numbers messages so that the copies of one packet share a number. A copy has the same bytes and
 * client, and shows at another interface or one hop on. A retry shows where the first try did.
 */
class Journeys {
  /** The highest number given so far. */
  count = 0;
  private readonly table = new BoundedTable<{ journeys: Journey[]; weight: number }>(
    BOUNDS,
    ({ weight }) => weight,
    () => {},
  );

  numberOf(message: Message): number {
    const { time, response, source, destination, tap = 0, hopLimit = 0 } = message;
    const client = response ? `${destination} ${message.destinationPort}` : `${source} ${message.sourcePort}`;
    const key = `${client} ${message.transport} ${message.wire.toString('latin1')}`;
    const sighting = { time, tap, hopLimit, server: response ? source : destination };
    this.table.expire(time);
    let entry = this.table.get(key);
    if (!entry) {
      entry = { journeys: [], weight: key.length + OVERHEAD };
      this.table.set(key, entry);
    }
    const journey = entry.journeys.find((earlier) => isCopy(earlier, sighting));
    if (journey) {
      journey.sightings.push(sighting);
      return journey.number;
    }
    if (entry.journeys.push({ number: ++this.count, sightings: [sighting] }) > MAX_KEPT)
      entry.journeys.shift();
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
  const journeys = new Journeys();
  const recent: Message[] = [];
  let seen = 0;
  return (message) => {
    if (!message.tap && journeys.count === 0) {
      recent[seen++ % MAX_RECENT] = message;
      return false;
    }
    if (recent.length > 0)
      for (const earlier of recent.splice(0).sort((a, b) => a.time - b.time)) journeys.numberOf(earlier);
    const known = journeys.count;
    return journeys.numberOf(message) <= known;
  };
}

/**
 * A capture of all a gateway's interfaces shows each packet before and after DNAT. This keeps the
 * resolver's view: a query as it came in, and a response as it went out.
 */
export function undouble(messages: Message[]): Message[] {
  const journeys = new Journeys();
  const kept = new Map<number, Message>();
  for (const message of messages) {
    const number = journeys.numberOf(message);
    if (message.response || !kept.has(number)) kept.set(number, message);
  }
  const wanted = new Set(kept.values());
  return messages.filter((message) => wanted.has(message));
}
