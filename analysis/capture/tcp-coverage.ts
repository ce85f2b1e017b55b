/** Past this many, the first gap is taken to be permanent. */
const MAX_GAPS = 1024;
/** A gap costs about this much memory. */
const GAP_OVERHEAD = 64;

/** Tracks which offsets of a stream were captured, in order to count the bytes between them that were not. */
export class Coverage {
  private start = Infinity;
  private end = -Infinity;
  /** The gaps are in order. */
  private gaps: { start: number; end: number }[] = [];
  private forgotten = 0;

  get weight(): number {
    return this.gaps.length * GAP_OVERHEAD;
  }

  get missing(): number {
    return this.gaps.reduce((sum, { start, end }) => sum + end - start, this.forgotten);
  }

  /** A SYN or FIN without data covers nothing, but shows how far the stream reaches. */
  add(start: number, end: number): void {
    const known = this.start <= this.end;
    if (known && start > this.end) this.gaps.push({ start: this.end, end: start });
    else if (known && end < this.start) this.gaps.unshift({ start: end, end: this.start });
    else if (this.gaps.length > 0 && start < this.end) this.fill(start, end);
    this.start = Math.min(this.start, start);
    this.end = Math.max(this.end, end);
    const oldest = this.gaps.length > MAX_GAPS && this.gaps.shift();
    if (oldest) this.forgotten += oldest.end - oldest.start;
  }

  private fill(start: number, end: number): void {
    this.gaps = this.gaps.flatMap((gap) => {
      if (gap.end <= start || gap.start >= end) return gap;
      const sides = [
        { start: gap.start, end: start },
        { start: end, end: gap.end },
      ];
      return sides.filter((side) => side.start < side.end);
    });
  }
}
