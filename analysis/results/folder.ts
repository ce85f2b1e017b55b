import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../common/input-error.ts';
import { type CellRecord, cellSchema, FORMAT } from './cell.ts';
import { type KnownFailure, knownSchema } from './known.ts';
import { findMetricsFile, type MetricsFile, readMetricsFile } from './metrics-file.ts';
import { parseSaved, savedTime } from './saved-values.ts';

const planSchema = z.object({
  cells: z.array(z.object({ id: z.string(), label: z.string(), requested: savedTime.optional() })),
  known: knownSchema.optional(),
});

export interface Folder {
  dir: string;
  cells: CellRecord[];
  planned: { id: string; label: string }[];
  known?: KnownFailure[];
  warnings: string[];
  /** Its metrics, if it has no capture to make them from. */
  metrics?: MetricsFile;
}

async function readJson<T>(path: string, schema: z.ZodType<T>): Promise<T> {
  const value = JSON.parse((await readFile(path, 'utf8')).replace(/^\uFEFF/, ''));
  if (typeof value?.format === 'number' && value.format > FORMAT) {
    throw new InputError(
      `${path} is in results format ${value.format}, and this rootlab reads format ${FORMAT}. Use a newer rootlab.`,
    );
  }
  return parseSaved(schema, value);
}

/** Reads all but the captures. One damaged file costs its cell and a warning, not the report. */
export async function readFolder(dir: string): Promise<Folder> {
  const entries = await readdir(dir).catch(({ code }: NodeJS.ErrnoException) => {
    const reason = { ENOENT: 'it does not exist', ENOTDIR: 'it is a file' }[code ?? ''] ?? code;
    throw new InputError(`Cannot read the results folder ${dir}: ${reason}.`);
  });
  const metricsPath = findMetricsFile(dir);
  if (!entries.includes('cells') && !entries.includes('plan.json') && !metricsPath) {
    throw new InputError(
      `${dir} is not a results folder: it has no cells and no metrics. "rootlab sweep --out" makes one.`,
    );
  }
  const warnings: string[] = [];
  const read = <T>(file: string, schema: z.ZodType<T>) =>
    readJson(join(dir, file), schema).catch((error: NodeJS.ErrnoException) => {
      if (error instanceof InputError) throw error;
      warnings.push(`${file} cannot be read, and is left out: ${error.code ?? error.message}`);
    });

  const cells: CellRecord[] = [];
  const found = entries.includes('cells') ? await readdir(join(dir, 'cells'), { withFileTypes: true }) : [];
  const ids = found.filter((entry) => !entry.isFile() && !entry.name.startsWith('.')).map(({ name }) => name);
  if (metricsPath && !ids.some((id) => existsSync(join(dir, 'cells', id, 'capture.pcap')))) {
    const metrics = await readMetricsFile(metricsPath);
    // Cells that the lab lost have no capture either, and say more than their rows.
    if (ids.length === 0 ? metrics.rows.length > 0 : metrics.rows.some(({ status }) => status === 'ok'))
      return { dir, cells, planned: [], warnings, metrics };
  }
  const plan = entries.includes('plan.json') ? await read('plan.json', planSchema) : undefined;
  const requests = new Map(plan?.cells.map(({ id, requested }) => [id, requested]));
  for (const id of ids.sort()) {
    const cell = await read(`cells/${id}/cell.json`, cellSchema);
    if (cell) cells.push({ ...cell, id, requested: requests.get(id) });
  }
  return { dir, cells, planned: plan?.cells ?? [], known: plan?.known, warnings };
}
