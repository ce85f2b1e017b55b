import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { copyPath } from '../../analysis/expectations/details.ts';
import type { ExperimentFile } from './read-file.ts';

/** Copies the file into its results, with the hints and anchor files that lie beside or below it, so that the copy runs too. */
export function keepCopy({ name, fileHash, text, cases }: ExperimentFile, out: string): void {
  const copy = join(out, copyPath(name, fileHash));
  const named = cases.flatMap(({ files }) =>
    files.flatMap((file) =>
      file.copyPath ? [[join(dirname(copy), file.copyPath), file.text] as const] : [],
    ),
  );
  for (const [path, content] of [...named, [copy, text] as const]) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}
