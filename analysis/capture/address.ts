import { isIP } from 'node:net';
import { u8, u16 } from './bytes.ts';

// Addresses are formatted for every packet, and these tables halve the strings to be joined.
const DECIMAL = Array.from({ length: 256 }, (_, byte) => String(byte));
const DOTTED = DECIMAL.map((digits) => `${digits}.`);

export function readIpv4(bytes: Buffer, at: number): string {
  return `${DOTTED[u8(bytes, at)]}${DOTTED[u8(bytes, at + 1)]}${DOTTED[u8(bytes, at + 2)]}${DECIMAL[u8(bytes, at + 3)]}`;
}

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16));
const PADDED_HEX = HEX.map((digits) => digits.padStart(2, '0'));

/** Gives the form of RFC 5952: the first longest run of two or more zero groups becomes `::`. */
export function readIpv6(bytes: Buffer, at: number): string {
  let gapStart = -1;
  let gapLength = 1;
  for (let group = 0, run = 0; group < 8; group++) {
    run = u16(bytes, at + 2 * group) === 0 ? run + 1 : 0;
    if (run > gapLength) {
      gapStart = group - run + 1;
      gapLength = run;
    }
  }
  let text = '';
  for (let group = 0; group < 8; group++) {
    if (group === gapStart) {
      text += group === 0 ? '::' : ':';
      group += gapLength - 1;
      continue;
    }
    const high = u8(bytes, at + 2 * group);
    const low = u8(bytes, at + 2 * group + 1);
    text += high === 0 ? HEX[low] : `${HEX[high]}${PADDED_HEX[low]}`;
    if (group < 7) text += ':';
  }
  return text;
}

/** Gives the 4 or 16 bytes of an address, or null if the text is not an address. */
export function addressBytes(text: string): Buffer | null {
  const version = isIP(text);
  if (version === 4) return Buffer.from(text.split('.').map(Number));
  if (version === 0 || text.includes('%')) return null;
  // The URL parser turns a dotted tail into groups.
  const halves = new URL(`http://[${text}]`).hostname.slice(1, -1).split('::');
  const [head = [], tail = []] = halves.map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return Buffer.from(groups.map((group) => group.padStart(4, '0')).join(''), 'hex');
}

/** Gives an address in the form that messages have, or null if the text is not an address. */
export function canonicalAddress(text: string): string | null {
  const bytes = addressBytes(text);
  return bytes && (bytes.length === 4 ? readIpv4(bytes, 0) : readIpv6(bytes, 0));
}
