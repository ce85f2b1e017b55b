import { parse } from 'csv-parse/sync';
import { analyzerOf } from '../analyzers.ts';

/** These stay text even where they look like a number, as the scheme `5.1` does. */
const TEXTS = new Set(
  'experiment case variant scheme server resolver error cause known capture rootZone backend definition fingerprint rootlab baseline'.split(
    ' ',
  ),
);

/** An object such as `rcodes`, in JSON. */
const COUNTS_BY_KEY = /^\{("([^"\\\p{Cc}]|\\["\\])+":(0|[1-9]\d*)(,(?!\})|(?=\})))*\}$/u;

/** Spreadsheets write TRUE, and in many countries a decimal comma. */
function readValue(text: string): unknown {
  if (/^(true|false|null)$/i.test(text)) return JSON.parse(text.toLowerCase());
  return /^-?\d+([.,]\d+)?(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(',', '.')) : text;
}

function readField(name: string, saved: string, experiment: string): unknown {
  // The apostrophe kept a spreadsheet from taking the text for a formula.
  const text = saved.replace(/^'(?=\s*[=+\-@])/, '');
  if (text === '') return null;
  if (name === 'resolverAddresses') return text.split(' ');
  if (analyzerOf(experiment).columns[name]?.list) return text.split(' ').map(readValue);
  if (TEXTS.has(name)) return text;
  return COUNTS_BY_KEY.test(text) ? JSON.parse(text) : readValue(text);
}

/** Reads the rows of a metrics.csv, as rootlab wrote it or as a spreadsheet saved it again. */
export function parseMetricsCsv(saved: string): Record<string, unknown>[] {
  const text = saved.replace(/^sep=.\r?\n/i, '');
  const delimiter = /[,;\t]/.exec(text)?.[0] ?? ',';
  const [names = [], ...lines] = parse(text, {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    skip_empty_lines: true,
    skip_records_with_empty_values: true,
    trim: delimiter !== '\t',
  });
  const experiment = names.indexOf('experiment');
  if (experiment < 0) throw new Error('it has no column "experiment"');
  return lines.map((line) =>
    Object.fromEntries(
      names.map((name, at) => [name, readField(name, line[at] ?? '', line[experiment] ?? '')]),
    ),
  );
}
