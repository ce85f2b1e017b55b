/** A frame is one captured packet, which lies in `bytes` from `start` to `end`. */
export interface Frame {
  bytes: Buffer;
  start: number;
  end: number;
  /** The time is cut to microseconds: a double cannot hold more, and rounding could reach the next day. */
  time: number;
  linkType: number;
  /** Interfaces count from 1 in a file that has several. Otherwise this is 0. */
  interface: number;
}

/**
 * Reads the record at `at` and returns its length. If `bytes` does not hold all of it, it returns
 * 0 and will be called again with more.
 */
export type RecordReader = (bytes: Buffer, at: number) => number;

/** No capture tool writes a larger record, so a larger length is damage and must not be waited for. */
export const MAX_RECORD = 16 * 1024 * 1024;

/** The file's own structure is broken, so the next record cannot be found. */
export class DamagedFile extends Error {}
