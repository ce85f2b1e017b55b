import { u8, u16, u16le, u32, u32le } from './bytes.ts';
import { DamagedFile, type Frame, MAX_RECORD, type RecordReader } from './frame.ts';

const BLOCK = { section: 0x0a0d0d0a, interface: 1, oldPacket: 2, simplePacket: 3, packet: 6 };
const OPTION = { resolution: 9, offset: 14 };
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const SMALLEST_BLOCK = 12;
const MAX_INTERFACES = 65_535;
/** This is pcap's range. A time outside this range is damage, and reads as 0. */
const LAST_SECOND = 2 ** 32 - 1;

interface Interface {
  linkType: number;
  snapLength: number;
  ticksPerSecond: bigint;
  offsetSeconds: number;
}

/** Gives a reader for the pcapng file that starts with `magic`, or null if it is none. */
export function pcapngReader(magic: Buffer, onFrame: (frame: Frame) => void): RecordReader | null {
  if (u32(magic, 0) !== BLOCK.section) return null;
  let read16 = u16;
  let read32 = u32;
  let interfaces: Interface[] = [];
  let time = 0;

  function startSection(bytes: Buffer, at: number): void {
    [read16, read32] = u32(bytes, at + 8) === BYTE_ORDER_MAGIC ? [u16, u32] : [u16le, u32le];
    if (read32(bytes, at + 8) !== BYTE_ORDER_MAGIC) throw new DamagedFile('a section has no byte order mark');
    interfaces = [];
  }

  function addInterface(body: Buffer): void {
    if (interfaces.length === MAX_INTERFACES) throw new DamagedFile('it declares too many interfaces');
    let ticksPerSecond = 1_000_000n;
    let offsetSeconds = 0;
    for (let at = 8; at + 4 < body.length; at += 4 + 4 * Math.ceil(read16(body, at + 2) / 4)) {
      const code = read16(body, at);
      const value = u8(body, at + 4);
      if (code === OPTION.resolution) ticksPerSecond = (value & 0x80 ? 2n : 10n) ** BigInt(value & 0x7f);
      if (code === OPTION.offset && at + 12 <= body.length) {
        offsetSeconds = Number(read32 === u32 ? body.readBigInt64BE(at + 4) : body.readBigInt64LE(at + 4));
      }
    }
    interfaces.push({
      linkType: read16(body, 0),
      snapLength: read32(body, 4),
      ticksPerSecond,
      offsetSeconds,
    });
  }

  function interfaceAt(index: number): Interface {
    const found = interfaces[index];
    if (!found) throw new DamagedFile(`a packet names interface ${index}, which is not declared`);
    return found;
  }

  function readPacket(bytes: Buffer, body: number, bodyEnd: number, index: number): void {
    const { linkType, ticksPerSecond, offsetSeconds } = interfaceAt(index);
    const start = body + 20;
    const end = start + read32(bytes, body + 12);
    if (end > bodyEnd) throw new DamagedFile('a packet is longer than its block');
    const ticks = (BigInt(read32(bytes, body + 4)) << 32n) | BigInt(read32(bytes, body + 8));
    const micros = Number((ticks * 1_000_000n) / ticksPerSecond);
    const seconds = offsetSeconds + Math.floor(micros / 1e6);
    time = seconds >= 0 && seconds <= LAST_SECOND ? seconds + (micros % 1e6) / 1e6 : 0;
    onFrame({ bytes, start, end, time, linkType, interface: interfaces.length > 1 ? index + 1 : 0 });
  }

  /** It has no time of its own, so it takes that of the packet before. */
  function readSimplePacket(bytes: Buffer, body: number, bodyEnd: number): void {
    const { linkType, snapLength } = interfaceAt(0);
    const start = body + 4;
    const end = Math.min(bodyEnd, start + Math.min(read32(bytes, body), snapLength || Infinity));
    onFrame({ bytes, start, end, time, linkType, interface: 0 });
  }

  return (bytes, at) => {
    if (bytes.length - at < SMALLEST_BLOCK) return 0;
    const type = read32(bytes, at);
    if (type === BLOCK.section) startSection(bytes, at);
    const length = read32(bytes, at + 4);
    if (length < SMALLEST_BLOCK || length > MAX_RECORD)
      throw new DamagedFile(`a block claims ${length} bytes`);
    if (bytes.length - at < length) return 0;
    const body = at + 8;
    const bodyEnd = at + length - 4;
    if (read32(bytes, bodyEnd) !== length) throw new DamagedFile("a block's two lengths differ");
    if (type === BLOCK.packet) readPacket(bytes, body, bodyEnd, read32(bytes, body));
    else if (type === BLOCK.oldPacket) readPacket(bytes, body, bodyEnd, read16(bytes, body));
    else if (type === BLOCK.simplePacket) readSimplePacket(bytes, body, bodyEnd);
    else if (type === BLOCK.interface) addInterface(bytes.subarray(body, bodyEnd));
    return length;
  };
}
