import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { InputError } from './input-error.ts';
import { LdnsRefusal, ldns } from './ldns.ts';
import { formatRecord, parseLdnsOutput, type ZoneRecord } from './records.ts';

/** Some fifteen times the signed root zone. */
const MAX_MEGABYTES = 32;

const READ_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};

/** Zone files are bytes, not Unicode: one character for each keeps whatever is not ASCII as it is. */
function decode(bytes: Buffer): string {
  const marked = (first: number, second: number) => bytes[0] === first && bytes[1] === second;
  const little = marked(0xff, 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const big = marked(0xfe, 0xff) || (bytes[0] === 0 && bytes[1] !== 0);
  const plain =
    little || big ? Buffer.from(new TextDecoder(big ? 'utf-16be' : 'utf-16le').decode(bytes)) : bytes;
  return plain
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/\r\n?/g, '\n');
}

/** ldns passes over every SOA but the first in silence, so they are counted in the text. */
function soaFault(text: string): string | undefined {
  const serials = [...text.matchAll(/^[^;"\n]*[ \t]SOA[ \t]+\S*\.[ \t]+\S+[\s(]+(\d+)/gim)].map(
    ([, serial]) => serial,
  );
  if (/^; <<>> DiG .*\baxfr\b|^;; AXFR for /im.test(text) && serials.length < 2)
    return 'the transfer failed or was cut short, as its closing SOA is missing';
  return new Set(serials).size > 1 ? 'it has two different SOA records' : undefined;
}

/** After a parenthesis that is never closed, ldns takes the rest of the file for one record. */
function parenthesisFault(text: string): string | undefined {
  let depth = 0;
  for (const [token] of text.matchAll(/\\.|;.*|"(?:\\.|[^"\\\n]){0,4096}"|[()]/g)) {
    if (token === '(') depth++;
    if (token === ')') depth--;
  }
  return depth === 0 ? undefined : 'its parentheses do not match';
}

/** Hex digits in a digest, by its type. */
const DS_LENGTHS: Record<string, number> = { 1: 40, 2: 64, 4: 96 };

/** What ldns reads but no root server would load. A download that was cut short often ends like this. */
function recordFault(output: string): string | undefined {
  const [, owner, otherClass] = /^([^\t\n]+)\t\d+\t(?!IN\t)(\w+)/m.exec(output) ?? [];
  if (owner) return `${owner} has a record of class ${otherClass}`;
  for (const [, name, type = '', digest = ''] of output.matchAll(
    /^([^\t\n]+)\t\d+\tIN\tDS\t\d+ \d+ (\d+) (\w+)/gm,
  ))
    if (digest.length !== (DS_LENGTHS[type] ?? digest.length))
      return `the DS digest of ${name} has the wrong length`;
  return undefined;
}

/** NSEC is the one type whose name ldns leaves in its letter case. */
const lowerNextName = (record: ZoneRecord): ZoneRecord =>
  record.type === 'NSEC'
    ? { ...record, data: record.data.replace(/^\S+/, (name) => name.toLowerCase()) }
    : record;

/** The records of a zone file's text, each once, in one order and one letter case however they were written. */
export async function parseZone(text: string, label: string): Promise<ZoneRecord[]> {
  const refuse = (cause: string) => new InputError(`${label} is not a zone file: ${cause}.`);
  if (text.includes('\0')) throw refuse('it holds binary data. If it is compressed, unpack it first');
  const fault = soaFault(text) ?? parenthesisFault(text);
  if (fault) throw refuse(fault);
  // The TSIG lines of a signed transfer are no part of the zone.
  const input = Buffer.from(`${text.replace(/^\S+[ \t]+0[ \t]+ANY[ \t]+TSIG[ \t].*$/gim, '')}\n`, 'latin1');
  const output = await ldns('read-zone', ['-c'], { input }).catch((error: unknown) => {
    if (!(error instanceof LdnsRefusal)) throw error;
    throw refuse(
      error.message.replace(/^ldns-read-zone: /, '').replace(/ at (?:line )?(\d+)$/, ' near line $1'),
    );
  });
  const badRecord = recordFault(output);
  if (badRecord) throw refuse(badRecord);
  const byLine = new Map(
    parseLdnsOutput(output)
      .map(lowerNextName)
      .map((record) => [formatRecord(record), record]),
  );
  const records = [...byLine].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, record]) => record);
  if (!records.some((record) => record.type === 'SOA')) throw refuse('it has no SOA record');
  return records;
}

/** Reads a zone file, or the output of `dig AXFR`. */
export async function readZoneFile(path: string): Promise<ZoneRecord[]> {
  const limit = MAX_MEGABYTES * 2 ** 20;
  const bytes = await buffer(createReadStream(path, { end: limit })).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`Cannot read ${path}: ${READ_FAULTS[error.code ?? ''] ?? error.message}.`);
  });
  if (bytes.length > limit)
    throw new InputError(`${path} is over the limit of ${MAX_MEGABYTES} MB for a zone file.`);
  return parseZone(decode(bytes), path);
}
