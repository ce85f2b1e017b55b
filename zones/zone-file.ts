import { InputError } from '../common/input-error.ts';
import { compile, isPlaceholder } from './read/compile.ts';
import { type Loss, lossInChain, lossInLastLine, lossInTransfer } from './read/cut-short.ts';
import { gather } from './read/gather.ts';
import { normalizeRecords, withStatedTtls } from './read/normalize.ts';
import { readText } from './read/text.ts';
import { formatRecord, type ZoneRecord } from './records.ts';

/** Gets a sentence for each doubt about a zone that is read all the same. */
export type Warn = (message: string) => void;

const MOST_WARNINGS = 5;

/** This matches dig's +yaml, and kdig's +json. */
const STRUCTURED = /^\s*([[{]\s*[{"]|-\s+type: MESSAGE)/;

/** This matches what +nocrypto prints in the place of a key, a digest or a signature. */
const LEFT_OUT = /^[^;]*\[(omitted|(key )?id = \d+)\]/;

/**
 * Gives the records of a zone's text, each once, in one order and one letter case however they were written.
 * `path` is the file that the text is from, beside which it may include others.
 */
export async function parseZone(
  text: string,
  label: string,
  { path, warn }: { path?: string; warn?: Warn } = {},
): Promise<ZoneRecord[]> {
  if (STRUCTURED.test(text.slice(0, 200)))
    throw new InputError(
      `${label} is not a zone file: it is JSON or YAML. Transfer it without +json or +yaml.`,
    );
  const { parts, records: entries, warnings } = await gather(text, label, path);
  if (entries.some(({ type, text }) => /^(DNSKEY|RRSIG|DS)$/.test(type ?? '') && LEFT_OUT.test(text)))
    throw new InputError(`${label} lacks its keys and digests. Transfer it without +nocrypto.`);
  const note = (loss: Loss | undefined, advice = '') => {
    if (loss?.sure) throw new InputError(`${label} was cut short: ${loss.sign}.${advice}`);
    if (loss) warnings.push(`${label} may not be whole: ${loss.sign}.`);
  };
  note(lossInTransfer(text, entries));
  note(lossInLastLine(entries));

  const compiled = await compile(parts);
  const own = (await normalizeRecords(compiled.lines, label)).filter((record) => !isPlaceholder(record));
  const stated = await withStatedTtls(own, entries, label);
  const byLine = new Map(stated.map((record) => [formatRecord(record), record]));
  const records = [...byLine].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, record]) => record);
  note(lossInChain(records), ' To use a part of a zone on purpose, take out its DNSSEC records.');

  const all = [...warnings, ...compiled.warnings];
  for (const warning of all.slice(0, MOST_WARNINGS)) warn?.(warning);
  if (all.length > MOST_WARNINGS) warn?.(`${label}: and ${all.length - MOST_WARNINGS} more.`);
  return records;
}

/** Reads a zone file, or what dig or kdig printed of a transfer. Either may be compressed. */
export const readZoneFile = async (path: string, warn?: Warn): Promise<ZoneRecord[]> =>
  parseZone(await readText(path), path, { path, warn });
