import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { count } from '../../common/count.ts';
import { InputError } from '../../common/input-error.ts';
import { analyzerOf } from '../analyzers.ts';
import { findMetricsFile, readMetricsFile } from '../results/metrics-file.ts';
import { rowKey } from '../results/metrics-runs.ts';
import type { Results } from '../results/row.ts';

export const isSameFolder = (a: string, b: string): boolean =>
  existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b);

/** Such a folder must not be overwritten: its files may be the only record of its runs. */
export const isReadFromMetrics = ({ runs }: Results, dir: string): boolean =>
  [...new Set(runs.flatMap((run) => (run.metricsOnly ? run.dir : [])))].some((own) => isSameFolder(own, dir));

/** Reports go only where they replace nothing but reports, and never those of another results folder. */
export function checkOut(out: string, dirs: string[], written: string[]): void {
  if (!existsSync(out)) return;
  if (!statSync(out).isDirectory()) throw new InputError(`--out: ${out} is a file, not a folder.`);
  if (dirs.some((dir) => isSameFolder(dir, out))) return;
  const names = readdirSync(out);
  if (names.includes('cells'))
    throw new InputError(`--out: ${out} holds other results. Name another folder.`);
  const ours =
    names.includes('metrics.json') &&
    /^\{"format":\d+,.*"rows":\[/.test(readFileSync(join(out, 'metrics.json'), 'utf8'));
  const taken = names.find((name) => written.includes(name));
  if (taken && !ours)
    throw new InputError(
      `--out: ${out} holds a ${taken} that rootlab cannot safely replace. Name another folder.`,
    );
}

/** Refuses to replace rows that are in neither the new results nor a capture. */
export async function checkNothingIsLost(out: string, results: Results): Promise<void> {
  if (isReadFromMetrics(results, out))
    throw new InputError(`--out: ${out} has only its metrics, which would be replaced. Name another folder.`);
  const path = findMetricsFile(out);
  if (!path || existsSync(join(out, 'cells'))) return;
  const kept = new Set(results.runs.map(({ row }) => rowKey(row)));
  const lost = (await readMetricsFile(path)).rows.filter(
    (row) =>
      row.status === 'ok' &&
      !analyzerOf(row.experiment).foreign &&
      !kept.has(rowKey(row)) &&
      !(row.capture && existsSync(join(out, row.capture))),
  );
  if (lost.length > 0)
    throw new InputError(
      `--out: ${out} holds ${count(lost.length, 'other row')} whose captures are gone, and which would be lost. Name another folder.`,
    );
}
