import { u8, u16 } from './bytes.ts';

const MAX_NAME = 255;
const MAX_LABEL = 63;
const POINTER = 0xc0;

/** Each byte as a zone file writes it, in lower case. No control character gets through. */
const SPELLING = Array.from({ length: 256 }, (_, byte) => {
  if (byte <= 0x20 || byte >= 0x7f) return `\\${String(byte).padStart(3, '0')}`;
  const character = String.fromCharCode(byte).toLowerCase();
  return '."();\\@$'.includes(character) ? `\\${character}` : character;
});

/** Where the name at `at` ends, or -1 if it is broken or runs past the bytes. */
export function skipName(wire: Buffer, at: number): number {
  for (let next = at; next < wire.length && next - at < MAX_NAME; ) {
    const length = u8(wire, next);
    if (length === 0) return next + 1;
    if (length >= POINTER) return next + 2 <= wire.length ? next + 2 : -1;
    if (length > MAX_LABEL) return -1;
    next += 1 + length;
  }
  return -1;
}

/** The name at `at`, or null if it is broken or runs past the bytes. */
export function readName(wire: Buffer, at: number): string | null {
  let name = '';
  let size = 1;
  // Each pointer must lead further back than the last, so none can loop.
  let floor = at;
  for (let next = at; next < wire.length; ) {
    const length = u8(wire, next);
    if (length === 0) return name || '.';
    if (length >= POINTER) {
      const target = u16(wire, next) & 0x3fff;
      if (next + 2 > wire.length || target >= floor) return null;
      next = floor = target;
      continue;
    }
    size += 1 + length;
    if (length > MAX_LABEL || size > MAX_NAME) return null;
    for (let index = 1; index <= length; index++) name += SPELLING[u8(wire, next + index)];
    name += '.';
    next += 1 + length;
  }
  return null;
}
