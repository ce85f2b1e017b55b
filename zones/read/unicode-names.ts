import { isUtf8 } from 'node:buffer';
import { domainToASCII } from 'node:url';
import { type Entry, TOKEN } from './entries.ts';

/** This matches control characters too. */
const NOT_ASCII = /[^\t\n -~]/;

/** The data of these types is text, which need not be in quotes. */
const TEXT_TYPES = new Set(['TXT', 'SPF', 'HINFO', 'CAA', 'URI', 'ISDN', 'X25']);

function toALabel(label: string): string {
  const bytes = Buffer.from(label, 'latin1');
  if (!NOT_ASCII.test(label) || !isUtf8(bytes) || /[\\/?#%]/.test(label)) return label;
  const ascii = domainToASCII(bytes.toString());
  return ascii.startsWith('xn--') ? ascii : label;
}

/**
 * dig and kdig may print IDN names in Unicode, where BIND would read other names: those very bytes. Both
 * escape a name's real bytes as \DDD, so UTF-8 is never meant as it stands. `unclear` tells of a name that
 * has other bytes than ASCII and yet is no IDN name.
 */
export function withAsciiNames({ text, owner, type = '' }: Entry): { text: string; unclear: boolean } {
  let unclear = false;
  if (!NOT_ASCII.test(text)) return { text, unclear };
  const converted = text.replace(TOKEN, (token: string, offset: number) => {
    const isOwner = offset === 0 && owner !== undefined;
    if (/^[;"]/.test(token) || (TEXT_TYPES.has(type) && !isOwner)) return token;
    const name = token.split('.').map(toALabel).join('.');
    unclear ||= NOT_ASCII.test(name);
    return name;
  });
  return { text: converted, unclear };
}
