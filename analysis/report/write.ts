import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Results } from '../results/row.ts';
import { reportMarkdown } from './document.ts';
import { reportHtml } from './html/document.ts';
import { metricsCsv, metricsJson, rebase } from './metrics-files.ts';
import { isReadFromMetrics } from './out-folder.ts';

export const REPORT_FILES: Record<string, (results: Results) => string | Iterable<string>> = {
  'metrics.json': metricsJson,
  'metrics.csv': metricsCsv,
  'report.md': reportMarkdown,
  'report.html': reportHtml,
};

/** Each file appears whole or not at all. The same captures give the same bytes, and a folder without captures is left alone. */
export async function writeReports(results: Results, dir: string): Promise<void> {
  if (isReadFromMetrics(results, dir)) return;
  const here = rebase(results, dir);
  await mkdir(dir, { recursive: true });
  for (const [name, render] of Object.entries(REPORT_FILES)) {
    const partial = join(dir, `.rootlab-draft-${randomUUID()}`);
    try {
      await writeFile(partial, render(here));
      await rename(partial, join(dir, name));
    } finally {
      await rm(partial, { force: true });
    }
  }
}
