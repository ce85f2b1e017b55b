// Reads the root's trust anchors from the files in which they are published and kept.

import { createHash } from 'node:crypto';
import { isoDate } from '../common/date.ts';
import { InputError } from '../common/input-error.ts';
import { keyTag } from './key-tag.ts';
import { ROOT_KSKS, recordsOfKsk } from './root-ksks.ts';

/** An anchor is a DS and a DNSKEY record, each as a line of a zone file. A key that is not known is empty. */
export interface Anchor {
  ds: string;
  dnskey: string;
}

const HASHES: Record<string, string> = { 1: 'sha1', 2: 'sha256', 4: 'sha384' };
const REVOKED = 128;

/** Gives the data of a root key's DS record. */
function dsOf(dnskey: string, digestType = '2'): string {
  const [flags = 0, protocol = 0, algorithm = 0] = dnskey.split(' ', 3).map(Number);
  const head = Buffer.of(0, flags >> 8, flags & 0xff, protocol, algorithm);
  const hash = createHash(HASHES[digestType] ?? 'sha256').update(head);
  const digest = hash.update(Buffer.from(dnskey.split(' ')[3] ?? '', 'base64')).digest('hex');
  return `${keyTag(dnskey)} ${algorithm} ${digestType} ${digest}`;
}

/** Gives the DS records of RFC 9718 that are valid at this time. */
function linesOfXml(text: string, time: number): string[] {
  return [...text.replace(/<!--.*?-->/gs, '').matchAll(/<KeyDigest\b([^>]*)>(.*?)<\/KeyDigest>/gs)].flatMap(
    ([, head = '', body = '']) => {
      const date = (name: string) =>
        Date.parse(new RegExp(`${name}=["']([^"']*)`).exec(head)?.[1] ?? '') / 1000;
      const field = (name: string) => new RegExp(`<${name}>([^<]*)`).exec(body)?.[1]?.replace(/\s/g, '');
      const fields = ['KeyTag', 'Algorithm', 'DigestType', 'Digest'].map(field);
      return time < date('validFrom') || time >= date('validUntil') ? [] : `. DS ${fields.join(' ')}`;
    },
  );
}

const BIND_KEY = /(?:^|[{;\s])"?\."?\s+(?:(?:initial|static)-(key|ds)\s+)?(\d+\s+\d+\s+\d+)\s+"([^"]*)"/g;

function linesOfBind(text: string): string[] {
  // Base 64 may hold two slashes, so a comment counts only outside quotes.
  const plain = text.replace(/("[^"]*")|\/\*.*?\*\/|(?:#|\/\/)[^\n]*/gs, '$1');
  return [...plain.matchAll(BIND_KEY)].map(
    ([, kind, numbers, data]) => `. ${kind === 'ds' ? 'DS' : 'DNSKEY'} ${numbers} ${data}`,
  );
}

/** Unbound trusts a saved key only in the states VALID and MISSING of RFC 5011. */
const linesOfRecords = (text: string): string[] =>
  text
    .replace(/^.*;;state=[0145].*/gm, '')
    .replace(/;.*/g, '')
    .replace(/\(([^()]*)\)/g, (_, inner: string) => inner.replace(/\s+/g, ' '))
    .split('\n')
    .filter((line) => line.trim() !== '');

const RECORD = /^\.?\s+(?:(?:\d+|IN)\s+){0,2}(DS|DNSKEY)\s+(.*)/is;
const DATA = {
  DS: /^\d{1,5} \d{1,3} \d{1,3} ([\da-f]{2})+$/i,
  DNSKEY: /^\d{1,5} \d{1,3} \d{1,3} [a-z\d+/]+=*$/i,
};

function readRecord(line: string, known: string[]): Anchor[] {
  const [, given, rest = ''] = RECORD.exec(line) ?? [];
  if (!given) return [];
  const [type, [first, second, third, ...parts]] = [
    given.toUpperCase() as keyof typeof DATA,
    rest.trim().split(/\s+/),
  ];
  const data = `${first} ${second} ${third} ${parts.join('')}`;
  if (!DATA[type].test(data))
    throw new InputError(`This trust anchor cannot be read: ${type} ${data.slice(0, 40)}`);
  if (type === 'DNSKEY')
    return Number(first) & REVOKED ? [] : [{ ds: `. IN DS ${dsOf(data)}`, dnskey: `. IN DNSKEY ${data}` }];
  const key = known.find((one) => dsOf(one, third) === data.toLowerCase());
  return key ? readRecord(`. DNSKEY ${key}`, []) : [{ ds: `. IN DS ${data}`, dnskey: '' }];
}

/**
 * Reads IANA's XML, DS or DNSKEY records, BIND's keys or Unbound's saved state. Some resolvers take only keys, so a
 * DS record gets its key if that is among `zoneKeys` or the real root's. `time` is in seconds since 1970.
 */
export function readAnchors(text: string, time: number, zoneKeys: string[] = []): Anchor[] {
  const isXml = /<TrustAnchor\b/.test(text);
  const isBind = /^\s*(trust-anchors|managed-keys|trusted-keys)\s*\{/m.test(text);
  const lines = isXml ? linesOfXml(text, time) : isBind ? linesOfBind(text) : linesOfRecords(text);
  const known = [
    ...zoneKeys,
    ...ROOT_KSKS.map((ksk) => recordsOfKsk(ksk).dnskey.replace('. IN DNSKEY ', '')),
  ];
  const anchors = [
    ...new Map(lines.flatMap((line) => readRecord(line, known)).map((one) => [one.ds, one])).values(),
  ];
  if (anchors.length > 0) return anchors;
  throw new InputError(
    isXml
      ? `No key in the XML is valid on ${isoDate(time)}.`
      : "It holds no trust anchor for the root. Give IANA's root-anchors.xml, DS or DNSKEY records, bind.keys or root.key.",
  );
}

export const tagOf = ({ ds }: Anchor): number => Number(ds.split(' ')[3]);
