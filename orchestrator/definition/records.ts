import { z } from 'zod';
import { InputError } from '../../common/input-error.ts';
import { ldns } from '../../zones/ldns.ts';
import type { ZoneRecord } from '../../zones/records.ts';
import { parseZone } from '../../zones/zone-file.ts';
import { LIMITS, spellLimit } from './limits.ts';
import type { Location } from './location.ts';

export const recordsSchema = z
  .union([z.string(), z.array(z.string())], 'expected the text of a zone file, or a list of its lines')
  .describe('Records, as a zone file has them');

/** BIND stops at a mistake, so the text is read again without that line, this many times. */
const MOST_MISTAKES = 10;
const LABEL = 'records';
const LENT_MAILBOX = 'lent.invalid.';
const HAS_SOA = /^[^;"\n]*\sSOA\s/im;
const LINE = /^records(?::| is not a zone file: near line )(\d+)[:,] (.*)/s;

interface Reading {
  records: ZoneRecord[];
  /** Lines count from 1. */
  mistakes: [line: number, message: string][];
}

async function readLines(given: string[], origin: string, ttl: number): Promise<Reading> {
  // The reader takes whole zones, and one byte for each character.
  const soa = HAS_SOA.test(given.join('\n')) ? '' : `@ SOA . ${LENT_MAILBOX} 1 1 1 1 1`;
  const head = [`$ORIGIN ${origin}`, `$TTL ${ttl}`, soa];
  const lines = [...head, ...given.map((line) => Buffer.from(line).toString('latin1'))];
  const mistakes: Reading['mistakes'] = [];
  const note = (message: string) => {
    const [, line, cause = message.replace(/^records (is not a zone file: )?/, '')] =
      LINE.exec(message) ?? [];
    mistakes.push([Math.max(1, Number(line ?? 0) - head.length), cause]);
    return Number(line);
  };
  // Of BIND's warnings, this one means that a record would be left out.
  const warn = (message: string) =>
    message.includes('out-of-zone') &&
    note(message.replace(/ignoring out-of-zone data \((.*)\)\./, `$1. does not lie in the zone ${origin}`));
  while (mistakes.length < MOST_MISTAKES) {
    try {
      const records = await parseZone(`${lines.join('\n')}\n`, LABEL, { warn });
      return { records: records.filter(({ data }) => !data.startsWith(`. ${LENT_MAILBOX}`)), mistakes };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const line = note(error.message);
      const text = lines[line - 1];
      // Without a part of a record that spans lines, the rest of it would only give noise.
      if (!text || line <= head.length || /[()]/.test(lines.join(''))) break;
      lines[line - 1] = '';
    }
  }
  return { records: [], mistakes };
}

const known = new Map<string, Promise<Reading>>();

/** Reads `records`, whose names are relative to `origin`. Each mistake is noted with its line in the YAML file. */
export async function readRecords(
  given: z.output<typeof recordsSchema> | undefined,
  { origin, ttl }: { origin: string; ttl: number },
  location: Location,
): Promise<ZoneRecord[]> {
  const texts = [given ?? []].flat();
  const lines = texts.flatMap((text, item) =>
    text.split('\n').map((line, index) => ({
      line,
      where: () => (Array.isArray(given) ? location.at(item) : location).whereInText(index + 1),
    })),
  );
  if (lines.every(({ line }) => line.trim() === '')) return [];
  if (texts.some((text) => location.source.joinedRecords?.includes(text)))
    return (
      location.addError(
        'YAML joins these lines into one record. Put a | after the colon to keep them apart.',
      ) ?? []
    );
  const key = JSON.stringify([texts, origin, ttl]);
  const plain = lines.map(({ line }) => line);
  const reading = known.get(key) ?? readLines(plain, origin, ttl);
  known.set(key, reading);
  const { records, mistakes } = await reading;
  for (const [line, message] of mistakes)
    location.source.problems.add(
      lines[line - 1]?.where() ?? location.where,
      `${location.path.at(-1)?.toString()}: ${message}`,
    );
  if (records.length > LIMITS.records) location.addError(`The limit is ${spellLimit('records')} records.`);
  const stray = records.find(({ name }) => origin !== '.' && !`.${name}`.endsWith(`.${origin}`));
  if (stray) location.addError(`${stray.name} does not lie in the zone ${origin}`);
  return records;
}

/** Each case has its records read again, so the results of ldns are kept. */
const generics = new Map<string, Promise<string>>();

/** Gives a record's data as a message holds it. */
export async function wireDataOf({ type, data }: ZoneRecord): Promise<Buffer> {
  const line = `. 0 IN ${type} ${data}\n`;
  const convert = () => ldns('read-zone', ['-u', type], { input: Buffer.from(line, 'latin1') });
  const generic = generics.get(line) ?? (data.startsWith('\\#') ? Promise.resolve(data) : convert());
  generics.set(line, generic);
  return Buffer.from(/\\# \d+ ?([\w ]*)/.exec(await generic)?.[1]?.replaceAll(' ', '') ?? '', 'hex');
}
