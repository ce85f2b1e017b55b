import { BoundedTable } from './bounded-table.ts';
import { detach } from './bytes.ts';
import type { Packet } from './ip.ts';

const BOUNDS = { seconds: 30, bytes: 8 * 1024 * 1024 };
/** A packet or a piece costs about this much memory beyond its bytes. */
const OVERHEAD = 600;
const REPEAT_SECONDS = 1;
const MAX_PAYLOAD = 65_535;
const NO_BYTES = Buffer.alloc(0);

interface Piece {
  offset: number;
  wireEnd: number;
  bytes: Buffer;
}

interface Assembly {
  /** The headers are those of the latest fragment. */
  packet: Packet;
  /** The pieces are in order of offset. */
  pieces: Piece[];
  length: number | null;
  weight: number;
  /** Until this time, leftover fragments are taken for duplicates of a packet that was completed. */
  repeatsUntil: number;
}

/** Puts IP fragments together, in whatever order they come. */
export class Fragments {
  readonly table: BoundedTable<Assembly>;

  /** `onLost` gets the available start of a packet that was never completed. */
  constructor(onLost: (start: Packet) => void) {
    this.table = new BoundedTable(
      BOUNDS,
      ({ weight }) => weight,
      (assembly) => {
        if (assembly.packet.time > assembly.repeatsUntil) onLost(join(assembly));
      },
    );
  }

  /** Returns the whole packet if this fragment completes it. Only fragments of one `path` are joined. */
  add(packet: Packet, { id, offset, more }: NonNullable<Packet['fragment']>, path: number): Packet | null {
    const key = `${packet.source} ${packet.destination} ${packet.ip === 4 && packet.protocol} ${id} ${path}`;
    let assembly = this.table.get(key);
    const protocol = assembly && offset > 0 ? assembly.packet.protocol : packet.protocol;
    const headers = { ...packet, protocol, bytes: NO_BYTES };
    if (!assembly) {
      assembly = { packet: headers, pieces: [], length: null, weight: OVERHEAD, repeatsUntil: -1 };
      this.table.set(key, assembly);
    }
    assembly.packet = headers;

    const { pieces } = assembly;
    const wireEnd = offset + packet.wireEnd - packet.start;
    const before = pieces.findLastIndex((piece) => piece.offset <= offset);
    if (wireEnd > MAX_PAYLOAD) return null;
    if (!more) assembly.length = wireEnd;
    if (wireEnd > (pieces[before]?.wireEnd ?? 0)) {
      const bytes = detach(packet.bytes.subarray(packet.start, packet.end));
      pieces.splice(before + 1, 0, { offset, wireEnd, bytes });
      assembly.weight += bytes.length + OVERHEAD;
      this.table.grew(bytes.length + OVERHEAD);
    }
    const complete = assembly.length !== null && reach(pieces, (piece) => piece.wireEnd) >= assembly.length;
    if (!complete) return null;
    const whole = join(assembly);
    this.table.grew(OVERHEAD - assembly.weight);
    Object.assign(assembly, {
      pieces: [],
      length: null,
      weight: OVERHEAD,
      repeatsUntil: packet.time + REPEAT_SECONDS,
    });
    return whole;
  }
}

/** Tells how far the pieces go from the start without a hole. */
function reach(pieces: Piece[], endOf: (piece: Piece) => number): number {
  let end = 0;
  for (const piece of pieces) {
    if (piece.offset > end) break;
    end = Math.max(end, endOf(piece));
  }
  return end;
}

function join({ packet, pieces, length }: Assembly): Packet {
  const wireEnd = length ?? MAX_PAYLOAD;
  const captured = reach(pieces, (piece) => piece.offset + piece.bytes.length);
  const end = Math.min(wireEnd, captured);
  const bytes = Buffer.alloc(end);
  for (const piece of pieces) if (piece.offset < end) piece.bytes.copy(bytes, piece.offset);
  return { ...packet, bytes, start: 0, end, wireEnd, fragment: null, fragments: pieces.length };
}
