import { u32, u32le } from './bytes.ts';
import { DamagedFile, type Frame, MAX_RECORD, type RecordReader } from './frame.ts';

const FILE_HEADER = 24;
const RECORD_HEADER = 16;
const TICKS_PER_MICROSECOND = new Map([
  [0xa1b2c3d4, 1],
  [0xa1b23c4d, 1000],
]);

/** Tells how the file whose header starts at `at` is written, or null if none does. */
function layoutAt(bytes: Buffer, at: number) {
  const read32 = TICKS_PER_MICROSECOND.has(u32(bytes, at)) ? u32 : u32le;
  const ticks = TICKS_PER_MICROSECOND.get(read32(bytes, at));
  return ticks ? { read32, ticks } : null;
}

/** Gives a reader for the pcap file that starts with `magic`, or null if it is none. */
export function pcapReader(magic: Buffer, onFrame: (frame: Frame) => void): RecordReader | null {
  const first = layoutAt(magic, 0);
  if (!first) return null;
  let { read32, ticks } = first;
  let linkType: number | undefined;

  return (bytes, at) => {
    const available = bytes.length - at;
    if (available < RECORD_HEADER) return 0;
    const length = RECORD_HEADER + read32(bytes, at + 8);
    // Where files were joined, as by `xzcat *.xz`, the next one's header reads as an empty packet.
    const layout = (linkType === undefined || length === RECORD_HEADER) && layoutAt(bytes, at);
    if (layout || linkType === undefined) {
      if (available < FILE_HEADER) return 0;
      ({ read32, ticks } = layout || first);
      // The upper bits describe frame check sequences.
      linkType = read32(bytes, at + 20) & 0xffff;
      return FILE_HEADER;
    }
    if (length > MAX_RECORD) throw new DamagedFile(`a packet claims ${length - RECORD_HEADER} bytes`);
    if (available < length) return 0;
    const time = read32(bytes, at) + Math.floor(read32(bytes, at + 4) / ticks) / 1e6;
    onFrame({ bytes, start: at + RECORD_HEADER, end: at + length, time, linkType, interface: 0 });
    return length;
  };
}
