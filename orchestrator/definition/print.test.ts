import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../paths.ts';
import { read } from '../scenario/file.fixture.ts';
import { printDefinition, printStep } from './print.ts';

const filesIn = (folder) =>
  readdirSync(packagePath(folder), { recursive: true }).flatMap((name) =>
    name.endsWith('.yaml') ? `${folder}/${name}` : [],
  );

test.each([...filesIn('experiments'), ...filesIn('test/data/experiment-files')])(
  'each case of %s is plain data, and reads back from its YAML',
  async (path) => {
    for (const { definition } of (await read(readFileSync(packagePath(path), 'utf8'))).cases) {
      const { cases } = await read(printDefinition(structuredClone(definition)));
      expect(cases.map((one) => one.definition)).toEqual([definition]);
    }
  },
);

test.each([
  'freeze: [ c ]',
  'restart: warm, down: 40d',
  'network: { letters: [ a ], loss: 12.5%, delay: 30ms }',
  'ask: [ probe DS +do, . NS ], advance: 2027-01-11, every: 12h',
])('the step { %s } prints as it was written', async (text) => {
  const { cases } = await read(`steps: [{ ${text}, name: x }]`);
  expect(printStep(cases[0].definition.steps[0])).toBe(text);
});
