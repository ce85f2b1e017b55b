import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { readExperimentFile } from '../definition/read-file.ts';
import { Problems } from '../study/problems.ts';
import { planCases } from './load.ts';

export const dir = mkdtempSync(join(tmpdir(), 'rootlab-test-'));
afterAll(() => rmSync(dir, { recursive: true }));

/** Reads the text as `x.yaml`, and throws its mistakes. */
export async function read(text, wait = undefined, options = {}, name = 'x.yaml') {
  const problems = new Problems();
  const file = await readExperimentFile(text, join(dir, name), problems, { wait, ...options });
  const cases = await planCases(file.cases);
  problems.throwIfAny();
  return { ...file, cases };
}

/** The mistakes in the text, each like `3: What is wrong.` */
export const mistakesIn = (text) =>
  read(text).then(
    () => [],
    (error) => {
      if (!error.badInput) throw error;
      return error.message
        .split('\n')
        .filter((line) => !/^\d+ mistakes:$/.test(line))
        .map((line) => line.trim().replace(`${dir}/x.yaml:`, ''));
    },
  );
