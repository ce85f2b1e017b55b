// The way from a failure to a bug report: --debug, --known, --bisect and bundle.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { loadCapture } from '../analysis/capture/read.ts';
import { listFiles } from '../orchestrator/bundle/cell.ts';
import { BIN, PROJECT, readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const read = (...path) => readFileSync(join(...path), 'latin1');

function save(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** It answers every query with SERVFAIL. */
const SCRIPT = read(PROJECT, 'test/scripted-resolver.mjs');
const BUILD = `define: { builds: { head: { driver: custom, command: [node, ./head.mjs, refuse, "{{ipv4}}"] } } }`;

test.concurrent('a known failure is run with debug logs, packed, and run again elsewhere', async () => {
  const cwd = save(join(dir, 'my work'), {
    'my.hints': '198.41.0.4\n',
    'lab/head.mjs': SCRIPT,
    'lab/bug.yaml': `
servers: k-nsd
resolvers: [unbound-1.17, head]
hints-file: ../my.hints
hints-optional: true
anchor: { mode: managed }
${BUILD}
steps:
  - { name: first, ask: example. A }
  - restart: cold
  - root: { records: ["new. 60 IN A 192.0.2.1"] }
  - { name: second, ask: new. A, expect: { rcode: NOERROR } }
`,
    'known.yaml': '- { resolver: head, variant: second, reason: bug 12 }',
    'stale.yaml': '- { resolver: "*", variant: second, reason: bug 12 }',
  });
  const run = (...flags) =>
    rootlab(['experiment', 'lab/bug.yaml', '--debug', '--junit', 'j.xml', '--out', 'r', ...flags], { cwd });
  const known = await run('--known', 'known.yaml');
  expect(known.exitCode, known.stderr).toBe(0);
  expect(read(cwd, 'j.xml')).toContain('<skipped message="Known failure (bug 12)');
  expect((await rootlab(['report', 'r'], { cwd })).stdout).toMatch(
    /Known failures, which are accepted: second/,
  );
  expect(read(cwd, 'r/report.html')).toContain('(bug 12)');
  expect((await run('--known', 'stale.yaml')).exitCode).toBe(1);
  expect(read(cwd, 'j.xml')).toContain('<failure message="A known failure now passes');
  expect((await run()).exitCode).toBe(1);
  expect(read(cwd, 'r/report.md')).not.toContain('bug 12');

  const tops = {};
  for (const name of ['unbound', 'head']) {
    const out = join(dir, `${name}.tar.gz`);
    const packed = await rootlab(['bundle', 'r', '--resolver', name, '--out', out], { cwd });
    expect(packed.exitCode, packed.stderr).toBe(0);
    await execa('tar', ['-xzf', out], { cwd: dir });
    tops[name] = join(dir, name);
    for (const file of listFiles(tops[name])) {
      expect(read(tops[name], file), file).not.toContain(dir);
      expect(file + read(tops[name], file), file).not.toMatch(
        name === 'head' ? /unbound-1\.17\.|\/run\/lab/ : /\+head/,
      );
    }
  }
  rmSync(cwd, { recursive: true });

  const [row] = readRows(tops.unbound);
  const cell = join(tops.unbound, dirname(row.capture));
  const { messages } = await loadCapture(join(cell, 'capture.pcap'));
  const isOwn = ({ source, destination }) =>
    [source, destination].some((one) => row.resolverAddresses.includes(one));
  expect([messages.length > 4, messages.every(isOwn)]).toEqual([true, true]);
  const starts = read(cell, `logs/${row.resolver}.log`).split('[rootlab: the daemon starts again]');
  expect(starts.map((log) => log.length > 33_000 && log.includes('debug:'))).toEqual([true, true]);
  for (const moment of ['stop-1', 'end'])
    expect(read(cell, `written/${row.resolver}/${moment}/root.key`)).toContain('VALID');
  expect(read(cell, 'zones/root.zone')).toMatch(/\tDNSKEY\t257 /);
  expect(read(cell, 'zones/change-1/root.zone')).toContain('192.0.2.1');

  for (const [name, top] of Object.entries(tops)) {
    const [, command] = /^ {4}rootlab (.*)/m.exec(read(top, 'README.md'));
    const again = await rootlab(command.split(' '), { cwd: top });
    expect(again.exitCode, again.stderr).toBe(name === 'head' ? 1 : 0);
    const outcomes = (folder) =>
      readRows(folder).map(({ resolver, result, reason }) => [resolver, result, reason]);
    expect(outcomes(join(top, 'again'))).toEqual(outcomes(top));
  }
});

test.concurrent('git bisect run finds the first bad commit, and skips those that give no result', async () => {
  const cwd = save(join(dir, 'repository'), {
    'bug.yaml': `servers: k-nsd\n${BUILD}\nsteps: [{ ask: example. A, expect: { rcode: SERVFAIL } }]`,
  });
  const env = { GIT_CONFIG_GLOBAL: '/dev/null', LC_ALL: 'C' };
  const git = (...words) =>
    execa('git', ['-c', 'user.name=t', '-c', 'user.email=t@example', ...words], { cwd, env });
  await git('init');
  const [good, bad] = [SCRIPT, SCRIPT.replace('0x8182', '0x8185')];
  // Git tries the middle first. There the program dies, which is a lab error.
  const commits = [good, good, 'process.exit(3);', good, bad, bad];
  for (const [index, script] of commits.entries()) {
    save(cwd, { 'head.mjs': `${script}// ${index}\n` });
    await git('add', 'head.mjs');
    await git('commit', '-m', `commit ${index}`);
  }
  await git('bisect', 'start', 'HEAD', 'HEAD~5');
  const words = ['experiment', 'bug.yaml', '--resolver', 'head', '--bisect'];
  await git('bisect', 'run', process.execPath, BIN, ...words);
  const { stdout } = await git('bisect', 'log');
  expect(stdout).toMatch(/# skip: .* commit 2/);
  expect(stdout).toMatch(/# first bad commit: .* commit 4/);

  save(cwd, { 'unbuilt.yaml': 'define: { builds: { made: { driver: unbound, path: ./install } } }' });
  const unbuilt = await rootlab(
    ['experiment', 'bug.yaml', 'unbuilt.yaml', '--resolver', 'made', '--bisect'],
    { cwd },
  );
  expect([unbuilt.exitCode, unbuilt.stderr]).toEqual([
    125,
    expect.stringContaining('install does not exist'),
  ]);
});
