import { count } from '../../common/count.ts';
import { InputError } from '../../common/input-error.ts';
import { DamagedFile, type Frame, type RecordReader } from './frame.ts';
import { explainFormat, SIGNATURE_BYTES } from './other-formats.ts';
import { pcapReader } from './pcap.ts';
import { pcapngReader } from './pcapng.ts';
import type { Tally } from './tally.ts';

const MAGIC_LENGTH = 4;
/** This much of a chunk is enough to complete most records that began in the one before. */
const OVERLAP = 2048;

/** Turns the chunks of a pcap or pcapng file, cut anywhere, into frames. */
export class Container {
  /** Nothing after this point can be read. */
  damaged = false;
  private readRecord: RecordReader | null = null;
  private rest: Buffer = Buffer.alloc(0);
  private position = 0;

  constructor(
    private readonly name: string,
    private readonly onFrame: (frame: Frame) => void,
    private readonly tally: Tally,
  ) {}

  /** Only the start of a chunk is joined to what was left of the last, which spares copying the whole file. */
  push(chunk: Buffer): void {
    let from = 0;
    if (this.rest.length > 0 && chunk.length > OVERLAP) {
      this.append(chunk.subarray(0, OVERLAP));
      const inChunk = this.rest.length <= OVERLAP;
      from = inChunk ? OVERLAP - this.rest.length : OVERLAP;
      if (inChunk) this.rest = Buffer.alloc(0);
    }
    this.append(chunk.subarray(from));
  }

  end(): void {
    if (!this.readRecord && this.rest.length >= MAGIC_LENGTH) throw this.otherFormat(this.rest);
    if (this.position === 0)
      throw this.notACapture(this.rest.length === 0 ? 'it is empty' : 'it is too short');
    if (this.rest.length > 0 && !this.damaged) {
      this.tally.note(`The file is truncated: it ends ${count(this.rest.length, 'byte')} into a packet.`);
    }
  }

  private append(more: Buffer): void {
    if (this.damaged) return;
    const bytes = this.rest.length === 0 ? more : Buffer.concat([this.rest, more]);
    const used = bytes.length < MAGIC_LENGTH ? 0 : this.readRecords(bytes);
    this.position += used;
    this.rest = bytes.subarray(used);
  }

  private readRecords(bytes: Buffer): number {
    this.readRecord ??= pcapReader(bytes, this.onFrame) ?? pcapngReader(bytes, this.onFrame);
    if (!this.readRecord && bytes.length < SIGNATURE_BYTES) return 0;
    if (!this.readRecord) throw this.otherFormat(bytes);
    let at = 0;
    try {
      for (let length = this.readRecord(bytes, at); length > 0; length = this.readRecord(bytes, at)) {
        at += length;
      }
    } catch (error) {
      if (!(error instanceof DamagedFile)) throw error;
      if (this.position + at === 0) throw this.notACapture(error.message);
      this.damaged = true;
      this.tally.note(
        `The file is damaged at byte ${this.position + at}, and the rest is skipped: ${error.message}.`,
      );
    }
    return at;
  }

  private otherFormat(head: Buffer): InputError {
    return new InputError(`${this.name} ${explainFormat(head)}`);
  }

  private notACapture(cause: string): InputError {
    return new InputError(`${this.name} is not a capture: ${cause}.`);
  }
}
