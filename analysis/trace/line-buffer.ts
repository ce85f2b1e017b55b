const NEWLINE = 10;
/** UTF-8 takes at most this many bytes for each unit of a string. */
const BYTES_PER_UNIT = 3;

/** Gathers lines as bytes. Encoding each at once is much faster than encoding one long, joined string. */
export class LineBuffer {
  private bytes = Buffer.allocUnsafe(64 * 1024);
  private length = 0;

  add(line: string): void {
    const most = this.length + BYTES_PER_UNIT * line.length + 1;
    if (most > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * most);
    this.length += this.bytes.write(line, this.length);
    this.bytes[this.length++] = NEWLINE;
  }

  /** Gives the lines so far. The next `add` overwrites them. */
  take(): Buffer {
    const lines = this.bytes.subarray(0, this.length);
    this.length = 0;
    return lines;
  }
}
