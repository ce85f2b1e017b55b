import { BoundedTable } from './bounded-table.ts';
import { u8, u32 } from './bytes.ts';
import type { Envelope } from './dns.ts';
import type { Packet } from './ip.ts';
import { type StreamReader, TcpStream } from './tcp-stream.ts';

export const TCP_FLAG = { fin: 1, syn: 2, reset: 4, ack: 16 };
const BOUNDS = { seconds: 120, bytes: 12 * 1024 * 1024 };
/** A connection costs about this much memory beyond its streams. */
const OVERHEAD = 1500;
const NO_BYTES = Buffer.alloc(0);

interface Direction {
  stream: TcpStream;
  /** This is the sequence number after its SYN, or else of its first data. */
  first: number | null;
  /** The envelope is that of the latest segment that left bytes waiting. */
  envelope: Envelope | null;
}

/** A connection stays in the table after it closes, so that late retransmissions are recognised. */
interface Connection {
  number: number;
  directions: [Direction, Direction];
}

const newDirection = (): Direction => ({ stream: new TcpStream(), first: null, envelope: null });

/** Sorts TCP segments into connections. */
export class Connections {
  readonly table = new BoundedTable<Connection>(
    BOUNDS,
    ({ directions: [one, other] }) => OVERHEAD + one.stream.weight + other.stream.weight,
    (connection) => this.flush(connection),
  );
  private count = 0;

  /** `onMissing` gets how many bytes of a connection were never captured, once it is evicted. */
  constructor(
    private readonly readerFor: (envelope: Envelope) => StreamReader,
    private readonly onMissing: (bytes: number) => void,
  ) {}

  /** `data` is where the segment's payload starts. */
  add(packet: Packet, sourcePort: number, destinationPort: number, data: number): void {
    const { bytes, start, source, destination } = packet;
    const flags = u8(bytes, start + 13);
    const syn = (flags & TCP_FLAG.syn) !== 0;
    const length = flags & TCP_FLAG.reset ? 0 : packet.wireEnd - data;
    const empty = !syn && length === 0;
    // A FIN is the only sign that the capture lost the last segments.
    if (empty && (flags & (TCP_FLAG.fin | TCP_FLAG.reset)) !== TCP_FLAG.fin) return;

    const forward = sourcePort === destinationPort ? source < destination : sourcePort > destinationPort;
    const side = forward ? 0 : 1;
    const key = forward
      ? `${source} ${sourcePort} ${destination} ${destinationPort}`
      : `${destination} ${destinationPort} ${source} ${sourcePort}`;
    const sequence = (u32(bytes, start + 4) + Number(syn)) >>> 0;
    let connection = this.table.get(key);
    if (empty && (connection?.directions[side].first ?? null) === null) return;
    if (!connection || (syn && isReuse(connection.directions[side], sequence))) {
      if (connection) this.flush(connection);
      connection = { number: ++this.count, directions: [newDirection(), newDirection()] };
      this.table.set(key, connection);
    }

    const direction = connection.directions[side];
    const { stream } = direction;
    const weight = stream.weight;
    if (syn || direction.first === null) direction.first = sequence;
    if (syn) stream.open(sequence);
    if (empty) stream.close(sequence);
    if (length > 0) {
      const envelope = { packet, sourcePort, destinationPort, connection: connection.number };
      stream.add(
        { sequence, bytes: bytes.subarray(data, packet.end), length, time: packet.time },
        this.readerFor(envelope),
      );
      direction.envelope = stream.waiting ? { ...envelope, packet: { ...packet, bytes: NO_BYTES } } : null;
    }
    this.table.grew(stream.weight - weight);
  }

  private flush({ directions }: Connection): void {
    for (const { stream, envelope } of directions) {
      if (envelope) stream.flush(this.readerFor(envelope));
      if (stream.missing > 0) this.onMissing(stream.missing);
    }
  }
}

/** Tells whether a SYN starts a new connection on the same ports, rather than being retransmitted or late. */
function isReuse({ first, stream }: Direction, sequence: number): boolean {
  if (first === null || first === sequence) return false;
  return stream.opened || (first - sequence) >>> 0 > 0xffff;
}
