import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { BIN, scratch } from '../cli.ts';

const cwd = scratch();
const save = (name, text) => writeFileSync(join(cwd, name), text, { mode: 0o755 });
const git = (...words) =>
  execa('git', ['-c', 'user.name=t', '-c', 'user.email=t@example', ...words], { cwd, env: { LC_ALL: 'C' } });

/** This "source" makes a program that starts Debian's Unbound, with one more line in its config. */
const configureWith = (line) => `#!/bin/sh
printf 'unbound:\\n' >Makefile
cat >unbound <<'END'
#!/bin/sh
[ -z "$3" ] || echo '${line}' >>"$3"
exec /usr/sbin/unbound "$@"
END`;

test('git bisect run compiles each commit, skips one that does not compile, and finds the first bad one', async () => {
  save(
    'bug.yaml',
    `servers: k-nsd
define: { builds: { head: { driver: unbound, source: { git: ., packages: unbound } } } }
steps: [{ ask: example. A, expect: { ad: true } }]`,
  );
  await git('init');
  const [good, bad] = [configureWith(''), configureWith('domain-insecure: example')];
  for (const [index, script] of [good, good, '#!/bin/sh\nexit 1', good, bad, bad].entries()) {
    save('configure', `${script}\n# ${index}\n`);
    await git('add', 'configure');
    await git('commit', '-m', `commit ${index}`);
  }
  await git('bisect', 'start', 'HEAD', 'HEAD~5');
  const words = ['experiment', 'bug.yaml', '--resolver', 'head', '--bisect'];
  expect((await git('bisect', 'run', process.execPath, BIN, ...words)).stderr).toContain(
    'The compile failed',
  );
  expect((await git('bisect', 'log')).stdout).toMatch(
    /# skip: [^\n]* commit 2.*# first bad commit: [^\n]* commit 4/s,
  );
});
