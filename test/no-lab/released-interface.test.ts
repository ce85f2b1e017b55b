// A program that was written against a release keeps working. The fields of rows are checked where rows are made:
// in released-results.test.ts and ../experiments.test.ts.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, rootlab } from '../cli.ts';
import { missing, RELEASED, stored } from '../released.ts';

const helps = {};

/** The flags and the subcommands that the help of a command names. */
async function readHelp(command) {
  helps[command] ??= await rootlab([...command.split(' ').slice(1), '--help']);
  const { stdout } = helps[command];
  const found = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);
  const listed = stdout.replace(/^(Arguments|Examples?|Terms):\n( .*\n?)*/gm, '');
  return {
    text: stdout,
    flags: found(stdout, /^ {2}(?:-\w, )?(--[\w-]+)/gm).filter((flag) => flag !== '--help'),
    commands: found(listed, /^ {2}([a-z][\w-]*)/gm).filter((name) => name !== 'help'),
  };
}

test.each(Object.entries(RELEASED.commands))('%s keeps its flags and subcommands', async (name, released) => {
  const { flags, commands } = await readHelp(name);
  expect(missing(released, [...flags, ...commands])).toEqual([]);
});

test('every command has help with an example', async () => {
  const { commands } = await readHelp('rootlab');
  expect(commands).toContain('sweep');
  for (const name of commands)
    expect((await readHelp(`rootlab ${name}`)).text).toMatch(
      new RegExp(`Examples?:\\n.*rootlab ${name}`, 's'),
    );
});

test('the package keeps its exports', async () => {
  const api = await import(join(PROJECT, 'dist/api.js'));
  expect(missing(RELEASED.exports, Object.keys(api))).toEqual([]);
});

const keysOf = (objects) => objects.flatMap(Object.keys);

test.each(Object.entries(RELEASED.list))('list %s --json keeps its fields', async (what, released) => {
  const { stdout } = await rootlab(['list', what, '--json']);
  expect(missing(released, keysOf(JSON.parse(stdout)))).toEqual([]);
});

test('trace --json keeps its fields', async () => {
  const cells = stored('release-0.2/sweep/cells');
  const { stdout } = await rootlab(['trace', join(cells, readdirSync(cells)[0], 'capture.pcap'), '--json']);
  const messages = stdout.split('\n').map((line) => JSON.parse(line));
  expect(missing(RELEASED.trace, keysOf(messages))).toEqual([]);
});
