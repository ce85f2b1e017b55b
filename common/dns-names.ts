/** Lower case, with the final dot. */
export const absolute = (name: string): string => name.trim().toLowerCase().replace(/\.?$/, '.');

export const isAtOrUnder = (name: string | null, zone: string): boolean =>
  name !== null && (zone === '.' || name === zone || name.endsWith(`.${zone}`));

export const isUnder = (name: string, zone: string): boolean => name !== zone && isAtOrUnder(name, zone);

export const topLevel = (name: string): string => `${name.split('.').at(-2)}.`;

const MAX_LABEL = 63;
const MAX_NAME = 255;

/** Why an absolute name is no host name (RFC 1123), if it is not. */
export function hostNameFault(name: string): string | undefined {
  if (name.length + 1 > MAX_NAME) return `it is longer than ${MAX_NAME} bytes`;
  const labels = name.slice(0, -1).split('.');
  for (const label of labels) {
    if (label === '') return 'it has an empty label';
    if (label.length > MAX_LABEL) return `a label is longer than ${MAX_LABEL} bytes`;
    if (/[^a-z0-9-]/.test(label)) return 'labels may hold only ASCII letters, digits and hyphens';
    if (/^-|-$/.test(label)) return 'a label starts or ends with a hyphen';
  }
  return /^\d+$/.test(labels.at(-1) ?? '') ? 'its top-level label is all digits' : undefined;
}

const LABEL = /((?:[^.\\]|\\.)*)(?:\.|$)/gy;

const unescapeByte = (_: string, digits?: string, character = '') =>
  digits ? String.fromCharCode(Number(digits)) : character;

/**
 * Gives a name's wire format, with a character for each byte, or nothing if the text is no name. The text is
 * printable ASCII with the escapes of a zone file, and needs no final dot.
 */
export function encodeName(text: string): string | undefined {
  if (text === '.') return '\0';
  if (!/^[!-~]+$/.test(text)) return undefined;
  let [wire, read] = ['', 0];
  while (read < text.length) {
    LABEL.lastIndex = read;
    const [match = '', given = ''] = LABEL.exec(text) ?? [];
    const label = given.includes('\\') ? given.replace(/\\(?:(\d{3})|(.))/g, unescapeByte) : given;
    if (label === '' || label.length > MAX_LABEL || /[\u0100-\uffff]/.test(label)) return undefined;
    wire += String.fromCharCode(label.length) + label;
    read += match.length;
  }
  return wire.length < MAX_NAME ? `${wire}\0` : undefined;
}
