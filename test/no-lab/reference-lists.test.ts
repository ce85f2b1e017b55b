// To write the lists again: npm run build && npx vitest run reference-lists --update
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { renderJsonSchema as experimentSchema } from '../../orchestrator/definition/json-schema.ts';
import { SETTINGS, renderJsonSchema as studySchema } from '../../orchestrator/study/schema.ts';
import { PROJECT, rootlab } from '../cli.ts';
import { fillHelp, fillKeys, itemsOf, markersIn } from '../reference-lists.ts';

const pathOf = (name) => join(PROJECT, 'docs', name);
const helpOf = async (...command) => (await rootlab([...command, '--help'])).stdout;

test.each([
  ['study-files.md', studySchema(), ['record']],
  ['experiment-files.md', experimentSchema(), Object.keys(studySchema().properties)],
])('%s lists the keys of its schema', async (name, schema, others) => {
  const page = readFileSync(pathOf(name), 'utf8');
  // The list of the top-level keys brings all nested ones that have no list of their own.
  expect(markersIn(page)).toContain('');
  await expect(fillKeys(page, schema, others)).toMatchFileSnapshot(pathOf(name));
});

test('commands.md lists every command with its flags', async () => {
  const page = readFileSync(pathOf('commands.md'), 'utf8');
  const commands = itemsOf((await helpOf()).split('Get help:')[0]).map(({ term }) => term.split(' ')[0]);
  expect(markersIn(page).map((command) => command.split(' ')[0])).toEqual(
    expect.arrayContaining(commands.filter((term) => !term.startsWith('-'))),
  );
  const helps = new Map();
  for (const command of markersIn(page)) helps.set(command, await helpOf(...command.split(' ')));
  // study-files.md has the flags that are keys of a study.
  const known = itemsOf(helps.get('sweep')).filter(({ term }) =>
    ['help', ...Object.keys(SETTINGS)].some((key) =>
      new RegExp(`--${key.replace(/s$/, 's?')}\\b`).test(term),
    ),
  );
  await expect(fillHelp(page, helps, known)).toMatchFileSnapshot(pathOf('commands.md'));
});
