// npm compiles rootlab itself when it installs from git.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { PROJECT, scratch } from '../cli.ts';
import { expectItSweeps, install } from '../install.ts';

const dir = scratch();

test.skipIf(!existsSync(join(PROJECT, '.git')))('installed from a git URL, it sweeps', async () => {
  await expectItSweeps(await install(join(dir, 'from-git'), `git+file://${PROJECT}`));
});
