import { detach, u16 } from './bytes.ts';
import { DNS_HEADER, walkRecords } from './dns.ts';
import { skipName } from './name.ts';
import { Coverage } from './tcp-coverage.ts';

const PREFIX = 2;
/** Past these limits, a hole is taken to be permanent. */
const MAX_HELD_BYTES = 1024 * 1024;
const MAX_BLOCKS = 1024;
const MAX_ARRIVALS = 70_000;
/** After so many segments, those behind a hole are read without waiting for it. */
const MAX_SEGMENTS_AFTER_HOLE = 256;
/** A block or a span costs about this much memory beyond its bytes. */
const BLOCK_OVERHEAD = 400;
const SPAN_OVERHEAD = 64;
const MAX_SPANS = 64;

/** A block is a run of bytes without a hole. Offsets count from the first sequence number seen. */
interface Block {
  start: number;
  bytes: Buffer;
}

/** A span is a part of the stream that has been read. A message starts at its end. */
interface Span {
  start: number;
  end: number;
}

export interface Segment {
  sequence: number;
  bytes: Buffer;
  /** The segment had this length on the wire. */
  length: number;
  time: number;
}

export interface StreamReader {
  message(wire: Buffer, size: number, time: number): void;
  skipped(bytes: number): void;
}

/** Tells whether a length prefix and a well-formed message start here, which marks a boundary after a hole. */
function startsMessage(bytes: Buffer, at: number): boolean {
  const size = u16(bytes, at);
  const start = at + PREFIX;
  if (size < DNS_HEADER || start + size > bytes.length || u16(bytes, start + 4) > 1) return false;
  return walkRecords(bytes.subarray(start, start + size)) === size;
}

/** Looks for a weaker sign, for a message that may be broken further on: one question, in class IN. */
function asksQuestion(bytes: Buffer, at: number): boolean {
  const fields = skipName(bytes, at + PREFIX + DNS_HEADER);
  return u16(bytes, at + PREFIX + 4) === 1 && fields >= 0 && u16(bytes, fields + 2) === 1;
}

/** Reassembles one direction of a TCP connection. Segments go in in any order, and each message comes out once. */
export class TcpStream {
  private blocks: Block[] = [];
  private spans: Span[] = [];
  /** The waiting bytes arrived at these times, which are in the capture's order. */
  private arrivals: (Span & { time: number })[] = [];
  private readonly coverage = new Coverage();
  private origin: number | null = null;
  private latest = 0;
  /** The capture cut a segment short, so waiting for holes to fill is no use. */
  private cut = false;

  get weight(): number {
    let weight = (this.spans.length + this.arrivals.length) * SPAN_OVERHEAD + this.coverage.weight;
    for (const { bytes } of this.blocks) weight += bytes.length + BLOCK_OVERHEAD;
    return weight;
  }

  get opened(): boolean {
    return this.spans[0]?.start === -Infinity;
  }

  get waiting(): boolean {
    return this.blocks.length > 0;
  }

  /** The sequence numbers show that this many bytes were sent in segments that were not captured. */
  get missing(): number {
    return this.coverage.missing;
  }

  /** The handshake shows where the first message starts. */
  open(sequence: number): void {
    const start = this.offsetOf(sequence);
    this.coverage.add(start, start);
    this.markRead(-Infinity, start);
  }

  close(sequence: number): void {
    const end = this.offsetOf(sequence);
    this.coverage.add(end, end);
  }

  add({ sequence, bytes, length, time }: Segment, reader: StreamReader): void {
    const start = this.offsetOf(sequence);
    this.coverage.add(start, start + length);
    const cut = bytes.length < length;
    this.cut ||= cut;
    if (!this.hold({ start, bytes })) return;
    const end = start + bytes.length;
    this.arrivals.push({ start, end, time });
    const unanchored = start < (this.spans[0]?.start ?? Infinity);
    if (unanchored || this.cut || this.arrivals.length > MAX_SEGMENTS_AFTER_HOLE)
      this.guessBoundary(start, end, start + length);
    this.readMessages(reader, (block) => cut && endOf(block) === end);

    let held = 0;
    for (const block of this.blocks) {
      // The bytes that remain must not keep the file's chunk alive.
      if (block.bytes.buffer.byteLength > block.bytes.length) block.bytes = detach(block.bytes);
      held += block.bytes.length;
    }
    const firstWaiting = this.blocks[0]?.start ?? Infinity;
    while (this.arrivals[0] && this.arrivals[0].end <= firstWaiting) this.arrivals.shift();
    if (held > MAX_HELD_BYTES || this.blocks.length > MAX_BLOCKS || this.arrivals.length > MAX_ARRIVALS)
      this.flush(reader);
  }

  /** Gives up on the holes: reads what can be read around them, and drops the rest. */
  flush(reader: StreamReader): void {
    for (;;) {
      this.readMessages(reader, () => true);
      const block = this.blocks[0];
      if (!block) break;
      let at = 0;
      while (at < block.bytes.length && !startsMessage(block.bytes, at)) at++;
      reader.skipped(at);
      this.blocks.shift();
      if (at === block.bytes.length) continue;
      this.blocks.unshift({ start: block.start + at, bytes: block.bytes.subarray(at) });
      this.markRead(block.start + at, block.start + at);
    }
    this.arrivals = [];
  }

  /** Tries whether a message starts with a new segment, or with the block that it joined. */
  private guessBoundary(start: number, end: number, wireEnd: number): void {
    const block = this.blocks.find((held) => held.start <= end && start < endOf(held));
    if (!block || this.isBoundary(block.start)) return;
    const fillsSegment = (at: number) =>
      block.start + at + PREFIX + u16(block.bytes, at) === wireEnd &&
      (end < wireEnd || asksQuestion(block.bytes, at));
    const boundary = [block.start, start].find(
      (at) =>
        at >= block.start && (startsMessage(block.bytes, at - block.start) || fillsSegment(at - block.start)),
    );
    if (boundary !== undefined) this.markRead(boundary, boundary);
  }

  /** Sequence numbers wrap; the nearest reading is the right one. */
  private offsetOf(sequence: number): number {
    this.origin ??= sequence;
    this.latest += (sequence - this.origin - this.latest) | 0;
    return this.latest;
  }

  private isBoundary(offset: number): boolean {
    return this.spans.some((span) => span.end === offset);
  }

  /** Keeps what is new in a segment, and tells whether anything was. */
  private hold(segment: Block): boolean {
    const parts = this.unread(segment);
    if (parts.length === 0) return false;
    const blocks: Block[] = [];
    for (const block of [...this.blocks, ...parts].sort((a, b) => a.start - b.start)) {
      const last = blocks.at(-1);
      if (!last || endOf(last) < block.start) blocks.push(block);
      else if (endOf(block) > endOf(last)) {
        last.bytes = Buffer.concat([last.bytes, block.bytes.subarray(endOf(last) - block.start)]);
      }
    }
    this.blocks = blocks;
    return true;
  }

  private unread(block: Block): Block[] {
    const parts: Block[] = [];
    let from = block.start;
    const keep = (to: number) => {
      if (to > from)
        parts.push({ start: from, bytes: block.bytes.subarray(from - block.start, to - block.start) });
    };
    for (const span of this.spans) {
      keep(Math.min(span.start, endOf(block)));
      from = Math.max(from, span.end);
    }
    keep(endOf(block));
    return parts;
  }

  /** Reads from every known boundary. A block that `isFinal` gives up its last message though it is not whole. */
  private readMessages(reader: StreamReader, isFinal: (block: Block) => boolean): void {
    const left: Block[] = [];
    for (const held of this.blocks) {
      for (const block of this.unread(held)) {
        let at = 0;
        const readable = this.isBoundary(block.start);
        while (readable && at + PREFIX <= block.bytes.length) {
          const size = u16(block.bytes, at);
          const end = at + PREFIX + size;
          if (end > block.bytes.length && !isFinal(block)) break;
          const last = this.arrivals.findLast(
            (arrival) => arrival.end > block.start && arrival.start < block.start + end,
          );
          reader.message(block.bytes.subarray(at + PREFIX, end), size, last?.time ?? 0);
          at = end;
        }
        if (at > 0) this.markRead(block.start, block.start + at);
        if (at < block.bytes.length) left.push({ start: block.start + at, bytes: block.bytes.subarray(at) });
      }
    }
    this.blocks = left;
  }

  private markRead(start: number, end: number): void {
    const spans: Span[] = [];
    for (const span of [...this.spans, { start, end }].sort((a, b) => (a.start < b.start ? -1 : 1))) {
      const last = spans.at(-1);
      if (last && last.end >= span.start) last.end = Math.max(last.end, span.end);
      else spans.push(span);
    }
    const [first, second] = spans;
    if (first && second && spans.length > MAX_SPANS)
      spans.splice(0, 2, { start: first.start, end: second.end });
    this.spans = spans;
  }
}

const endOf = (block: Block): number => block.start + block.bytes.length;
