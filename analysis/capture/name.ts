import { u8, u16 } from './bytes.ts';

const MAX_NAME = 255;
const MAX_LABEL = 63;
const POINTER = 0xc0;
const DOT = 46;

/** This table has each byte as a zone file writes it, in lower case. No control character gets through. */
const SPELLING = Array.from({ length: 256 }, (_, byte) => {
  if (byte <= 0x20 || byte >= 0x7f) return `\\${String(byte).padStart(3, '0')}`;
  const character = String.fromCharCode(byte).toLowerCase();
  return '."();\\@$'.includes(character) ? `\\${character}` : character;
});

/** This table has the same as one character code, or 0 for a byte that needs an escape. */
const PLAIN = Uint8Array.from(SPELLING, (text) => (text.length === 1 ? text.charCodeAt(0) : 0));

/** A name is built in this buffer and converted once, since appending to a string allocates for each byte. */
const nameBuffer = Buffer.alloc('\\000'.length * MAX_NAME);

/** Tells where the name at `at` ends, or -1 if it is broken or runs past the bytes. */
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

/** Adds a label and its dot to the `used` bytes of `nameBuffer`, and gives their new number. */
function spellLabel(wire: Buffer, at: number, length: number, used: number): number {
  let end = used;
  for (let index = 0; index < length; index++) {
    const byte = u8(wire, at + index);
    const code = PLAIN[byte];
    if (code) nameBuffer[end++] = code;
    else end += nameBuffer.write(SPELLING[byte] ?? '', end, 'latin1');
  }
  nameBuffer[end] = DOT;
  return end + 1;
}

/** Reads the name at `at`, or null if it is broken or runs past the bytes. */
export function readName(wire: Buffer, at: number): string | null {
  let end = 0;
  let size = 1;
  // Each pointer must lead further back than the last, so none can loop.
  let floor = at;
  for (let next = at; next < wire.length; ) {
    const length = u8(wire, next);
    if (length === 0) return end === 0 ? '.' : nameBuffer.toString('latin1', 0, end);
    if (length >= POINTER) {
      const target = u16(wire, next) & 0x3fff;
      if (next + 2 > wire.length || target >= floor) return null;
      next = floor = target;
      continue;
    }
    size += 1 + length;
    if (length > MAX_LABEL || size > MAX_NAME) return null;
    end = spellLabel(wire, next + 1, length, end);
    next += 1 + length;
  }
  return null;
}
