// Follows each guide as a reader would, on real daemons, and compares what its commands print with the page.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { BIN, PROJECT, scratch } from '../cli.ts';
import { isShown, readGuide } from '../guide.ts';

const dir = scratch();
const GUIDES = join(PROJECT, 'docs/guides');

/** Each command has a shell of its own, where `npx rootlab` is this checkout and `$?` is the last exit code. */
const run = (command, cwd, lastCode) =>
  execa('bash', ['-c', `npx() { "$NODE" "$ROOTLAB" "\${@:2}"; }; (exit ${lastCode}); ${command}`], {
    cwd,
    env: { NODE: process.execPath, ROOTLAB: BIN, NO_COLOR: '1' },
    stdin: 'ignore',
    reject: false,
  });

test.each(readdirSync(GUIDES))('the commands of %s print what it shows', async (name) => {
  const cwd = join(dir, name);
  mkdirSync(cwd);
  const steps = readGuide(readFileSync(join(GUIDES, name), 'utf8'));
  expect(steps.some(({ command }) => command)).toBe(true);
  let lastCode = 0;
  for (const [index, { file, text, command, shown }] of steps.entries()) {
    if (file) {
      writeFileSync(join(cwd, file), text);
      continue;
    }
    const { stdout, stderr, exitCode } = await run(command, cwd, lastCode);
    const told = `$ ${command}\n${stdout}\n${stderr}`;
    expect.soft(isShown(shown, stdout), told).toBe(true);
    // A command may fail only where the page shows its exit code.
    if (steps[index + 1]?.command !== 'echo $?') expect.soft(exitCode, told).toBe(0);
    lastCode = exitCode;
  }
});
