import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { makeFolder, newDir, RESOLVER } from '../../analysis/results/folder.fixture.ts';
import { PROJECT, readRows, rootlab } from '../cli.ts';

const dir = makeFolder({}, { scheme: '5.4', runs: { 'unbound-1.17.1': 'red' } });
const capture = join(dir, 'cells/c0/capture.pcap');

describe('report', () => {
  it('prints what the flags choose, and still writes whole files', async () => {
    const { stdout, exitCode } = await rootlab([
      'report',
      dir,
      '--scheme',
      '5.4',
      '--by',
      'scheme',
      '--metric',
      'priming-queries',
      '--format',
      'csv',
    ]);
    expect(exitCode).toBe(0);
    expect(stdout.split('\n').slice(1)).toEqual([
      'Scheme 5.4,unbound-1.17.1,k-bind,1,"stayed down, and never used the new addresses",false,1,1,0,1,0.025,1,',
    ]);
    expect(readRows(dir)).toHaveLength(2);
  });

  it('prints the summary alone, the tables too with --full, and no summary where tables are asked for', async () => {
    const parts = async (...flags) => {
      const { stdout } = await rootlab(['report', dir, ...flags]);
      return [/Unbound\sfails\sunder\s5\.4/.test(stdout), /Server k-bind/.test(stdout)];
    };
    expect(await parts()).toEqual([true, false]);
    expect(await parts('--full')).toEqual([true, true]);
    for (const flags of [
      ['--by', 'server'],
      ['--metric', 'summary'],
      ['--classes'],
      ['--format', 'markdown'],
    ])
      expect(await parts(...flags)).toEqual([false, true]);
  });

  it('fits the published rates on one screen, and their tables in the width of the terminal', async () => {
    const linesOf = async (flags, env) =>
      (await rootlab(['report', join(PROJECT, 'results/reference-rates'), ...flags], { env })).stdout.split(
        '\n',
      );
    const widest = (lines) => Math.max(...lines.map(({ length }) => length));
    const summary = await linesOf([]);
    expect(summary.length).toBeLessThanOrEqual(28);
    expect(widest(summary)).toBeLessThanOrEqual(100);
    expect(widest(await linesOf(['--full']))).toBeLessThanOrEqual(100);
    expect(widest(await linesOf(['--full'], { COLUMNS: '60' }))).toBeLessThanOrEqual(60);
  });

  it('draws a figure in place of printing', async () => {
    const figure = join(newDir(), 'outcomes.svg');
    expect(await rootlab(['report', dir, '--figure', figure])).toMatchObject({ exitCode: 0, stdout: '' });
    expect(readFileSync(figure, 'utf8')).toMatch(/<svg .*unbound-1\.17\.1.*config: study/s);
  });

  it('merges folders, and writes only in --out', async () => {
    const [other, out] = [makeFolder({ scheme: '5.1' }), join(newDir(), 'merged')];
    expect((await rootlab(['report', other, dir])).stdout).toMatch(/5\.1.*5\.4/s);
    await rootlab(['report', other, dir, '--out', out]);
    expect(readRows(out).map(({ scheme }) => scheme)).toEqual(['5.1', '5.3', '5.4']);
    expect(existsSync(join(other, 'metrics.json'))).toBe(false);
  });

  it('reads a capture from elsewhere', async () => {
    const out = newDir();
    const { stdout } = await rootlab([
      'report',
      '--capture',
      capture,
      '--scheme',
      '5.3',
      '--test',
      'Example2/aaaa=2a04:b907:0::42',
      '--out',
      out,
    ]);
    expect(stdout).toContain(RESOLVER);
    expect(readRows(out)).toMatchObject([{ resolver: RESOLVER, primed: true, resolved: [true] }]);
    expect((await rootlab(['report', out])).stdout).toContain(RESOLVER);
  });

  it("never overwrites somebody else's file", async () => {
    const out = newDir();
    writeFileSync(join(out, 'metrics.json'), '{"mine":1}');
    expect(await rootlab(['report', dir, '--out', out])).toMatchObject({ exitCode: 2 });
    expect(readFileSync(join(out, 'metrics.json'), 'utf8')).toBe('{"mine":1}');
  });

  it('draws tables from metrics alone, which diff reads too, and never replaces them with less', async () => {
    const [source, bare] = [makeFolder({}, { scheme: '5.4' }), newDir()];
    await rootlab(['report', source, '--out', bare]);
    rmSync(source, { recursive: true });
    const files = () => readdirSync(bare).map((name) => readFileSync(join(bare, name), 'utf8'));
    const before = files();
    expect(await rootlab(['report', bare])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('No new failure (1 resolver tested): 5.3 and 5.4.'),
      stderr: expect.stringContaining('left as it is'),
    });
    expect((await rootlab(['diff', bare, dir])).exitCode).toBe(1);
    for (const from of [bare, makeFolder({})])
      expect((await rootlab(['report', from, '--out', bare])).exitCode).toBe(2);
    expect(files()).toEqual(before);
  });

  const foreign = ['--capture', capture, '--scheme', '5.3'];
  it.each([
    ['Name a results folder', []],
    ['Choose from 5.3, 5.4.', [dir, '--scheme', '5.7']],
    ['Unknown metric "size"', [dir, '--metric', 'size']],
    ['holds other results', [dir, '--out', makeFolder()]],
    ['must end in .svg', [dir, '--figure', join(dir, 'metrics.json')]],
    ['no such folder', [dir, '--figure', join(dir, 'none/a.svg')]],
    ['is a file', [dir, '--out', capture]],
    ['--test goes only with --capture', [dir, '--test', 'a/A']],
    ['not both', [dir, ...foreign]],
    ['--tcp does not go with --capture', [...foreign, '--tcp', 'open']],
    ['needs one --scheme', ['--capture', capture]],
    ['expected NAME/TYPE', [...foreign, '--test', 'example']],
    ['expected NAME=ADDRESS', [...foreign, '--host', 'x']],
    ['named twice', [...foreign, '--host', 'a=::1', '--host', 'b=::1']],
    ['not an IP address', [...foreign, '--root', 'x']],
    ['proves nothing', [...foreign, '--alternative', '198.41.0.4']],
  ])('exits 2 with "%s"', async (message, args) => {
    expect(await rootlab(['report', ...args])).toMatchObject({
      exitCode: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

it('sweep points to experiment when it is given an experiment file', async () => {
  const file = join(newDir(), 'mine.yaml');
  writeFileSync(file, 'title: Mine\nsteps: [{ ask: example. A }]\n');
  expect(await rootlab(['sweep', file, '--dry-run'])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/^rootlab: .* is an experiment file.*rootlab experiment \S+mine\.yaml$/),
  });
});

describe('diff', () => {
  const fixed = makeFolder({}, { scheme: '5.4' });

  it('exits 1 only when an outcome got worse, and gives the cause', async () => {
    expect(await rootlab(['diff', dir, fixed])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('2 combinations compared: 1 better.'),
    });
    expect(await rootlab(['diff', fixed, dir])).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining(
        'scheme 5.4, server k-bind: primed and resolved -> stayed down, and never used the new addresses. Cause: ',
      ),
    });
  });

  it('does not pass when there was nothing to compare', async () => {
    expect(await rootlab(['diff', dir, makeFolder({ runs: { 'unbound-1.17.2': 'green' } })])).toMatchObject({
      exitCode: 2,
      stdout: expect.stringContaining('only in NEW, with'),
    });
  });
});
