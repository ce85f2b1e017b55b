import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../common/input-error.ts';
import { analyzerOf, hasOwnAnalyzer, measureOf } from '../analyzers.ts';
import { oneLine } from '../tables/table.ts';
import { departureSchema, FORMAT } from './cell.ts';
import { DEFAULT_CONDITIONS, mapConditions } from './conditions.ts';
import type { Row } from './row.ts';
import { parseSaved, savedCondition } from './saved-values.ts';

/** The first of these that a folder has is read. */
const NAMES = ['metrics.json', 'metrics.csv'];
const MAX_MEGABYTES = 200;

const text = z.string();
const orNull = <T extends z.ZodType>(schema: T) => schema.nullable().default(null);
const omitted = text.nullish().transform((value) => value ?? undefined);
const flag = z.boolean().default(false);

/** A capture from elsewhere has null for all that it does not tell. */
const rowSchema = z.object({
  ...{ experiment: text, case: omitted, variant: omitted, scheme: text, server: text, resolver: text },
  repeat: z.number(),
  ...mapConditions((name) => savedCondition(name).nullable().default(DEFAULT_CONDITIONS[name])),
  ...{ status: z.enum(['ok', 'error']), error: omitted, cause: orNull(text), capture: orNull(text) },
  ...{ population: omitted.optional(), baseline: text.nullish() },
  ...{ tickDependent: z.boolean().nullish(), tickChange: text.nullish(), known: omitted.optional() },
  resolverAddresses: z.array(text).default([]),
  ...{ captureLimited: flag, simulated: flag, standIn: flag },
  ...{ wait: orNull(z.number()), rootZone: orNull(text), backend: orNull(text) },
  ...{ definition: orNull(text), fingerprint: orNull(text), rootlab: orNull(text) },
});

const fileSchema = z.object({
  format: z.number().max(FORMAT, 'it is from a newer rootlab'),
  notForPublication: z.boolean().optional(),
  notes: z.array(text).default([]),
  missing: z.array(text).default([]),
  configs: z
    .array(
      z.object({
        ...{ experiment: text, resolver: text, fingerprint: text, config: text },
        departures: z.array(departureSchema).nullable(),
      }),
    )
    .default([]),
  rows: z.array(z.record(text, z.unknown())),
});

export type MetricsFile = Omit<z.output<typeof fileSchema>, 'rows'> & { rows: Row[] };

/** Fields that the experiment gained since the file was written are null. */
function readRow(saved: Record<string, unknown>, index: number): Row {
  try {
    const base = parseSaved(rowSchema, saved);
    const { columns, foreign, savedFields } = analyzerOf(base.experiment);
    const fields = Object.keys(columns).map((name) => [name, saved[name] ?? null]);
    const row: Row = { ...base, ...Object.fromEntries(fields) };
    if (foreign) return { ...row, config: null, delay: null } as unknown as Row;
    if (row.status === 'error') return row;
    if (savedFields) parseSaved(savedFields, saved);
    if (!hasOwnAnalyzer(row.experiment) && !['pass', 'fail', 'observed'].includes(String(row.result)))
      throw new Error(
        `Unknown experiment ${JSON.stringify(row.experiment)}, and no result of an experiment file`,
      );
    // A row that the tables could not show is refused here, where it can be named.
    measureOf(row.experiment).outcome(row);
    return row;
  } catch (error) {
    throw new Error(`row ${index + 1}: ${(error as Error).message.replace(/\.$/, '')}`);
  }
}

/** A spreadsheet's "Unicode text" is UTF-16. The decoder drops a byte order mark. */
function decode(bytes: Buffer): string {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  return new TextDecoder(encoding).decode(bytes);
}

async function parse(path: string): Promise<unknown> {
  if ((await stat(path)).size > MAX_MEGABYTES * 1e6) throw new Error(`it is larger than ${MAX_MEGABYTES} MB`);
  const saved = decode(await readFile(path));
  if (path.endsWith('.json')) return JSON.parse(saved);
  const rows = (await import('./metrics-csv.ts')).parseMetricsCsv(saved);
  return { format: FORMAT, notForPublication: rows.some((row) => row.notForPublication), rows };
}

export const findMetricsFile = (dir: string): string | undefined =>
  NAMES.map((name) => join(dir, name)).find((path) => existsSync(path));

export async function readMetricsFile(path: string): Promise<MetricsFile> {
  try {
    const file = parseSaved(fileSchema, await parse(path));
    return { ...file, rows: file.rows.map(readRow) };
  } catch (error) {
    const { message } = error as Error;
    throw new InputError(`Cannot read ${path} as rootlab's metrics: ${oneLine(message).slice(0, 300)}.`);
  }
}
