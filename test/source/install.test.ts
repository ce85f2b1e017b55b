import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { buildSchema } from '../../orchestrator/software/definition.ts';
import { provideBuild } from '../../orchestrator/software/provide.ts';
import { scratch } from '../cli.ts';

const dir = scratch();

// As in BIND 9.9, each makefile sets DESTDIR itself, and the program is installed from a subfolder.
const FILES = {
  configure: '#!/bin/sh\n',
  Makefile: 'DESTDIR =\nall:\ninstall:\n\tcd bin && $(MAKE) install\n',
  'bin/Makefile': 'DESTDIR =\ninstall:\n\tinstall -D named $(DESTDIR)/usr/local/sbin/named\n',
  // The folder's name makes the tarball new, so that it is not found in the cache.
  'bin/named': `#!/bin/sh\n# ${dir}\necho BIND 9.9.11\n`,
};

test('a source whose makefiles set DESTDIR themselves is installed all the same', async () => {
  mkdirSync(join(dir, 'old/bin'), { recursive: true });
  for (const [name, text] of Object.entries(FILES))
    writeFileSync(join(dir, 'old', name), text, { mode: 0o755 });
  await execa('tar', ['-cf', 'old.tar', 'old'], { cwd: dir });
  const definition = buildSchema.parse({ driver: 'bind', source: 'old.tar' });
  const build = await provideBuild('old', definition, { baseDir: dir, log: () => {} });
  onTestFinished(() => {
    for (const end of ['', '.log']) rmSync(dirname(build.tree) + end, { recursive: true });
  });
  expect(build).toMatchObject({ id: 'bind-9.9.11+old', program: '/usr/local/sbin/named' });
});
