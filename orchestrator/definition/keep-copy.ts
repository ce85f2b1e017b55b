import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { copyPath } from '../../analysis/expectations/details.ts';
import type { ExperimentFile } from './read-file.ts';

/** Copies the file into its results, with the hints files that lie beside or below it, so that the copy runs too. */
export function keepCopy({ name, fileHash, text, cases }: ExperimentFile, out: string): void {
  const copy = join(out, copyPath(name, fileHash));
  const hints = cases.flatMap(({ hintsPath, definition }) =>
    hintsPath ? [[join(dirname(copy), hintsPath), definition['hints-file'] ?? ''] as const] : [],
  );
  for (const [path, content] of [...hints, [copy, text] as const]) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}
