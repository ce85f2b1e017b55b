import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { BundleInputs } from '../../orchestrator/bundle/inputs.ts';
import { PROJECT, rootlab, scratch } from '../cli.ts';

const dir = scratch();
const released = (name) => join(PROJECT, 'test/data/release-0.2', name);
const bundle = (from, name) => rootlab(['bundle', from, '--out', join(dir, `${name}.tar.gz`)]);

/** Copies a released folder, and changes the record of its first cell. */
function copyWith(name, copy, change) {
  cpSync(released(name), join(dir, copy), { recursive: true });
  const [id] = readdirSync(join(dir, copy, 'cells'));
  const path = join(dir, copy, 'cells', id, 'cell.json');
  const record = JSON.parse(readFileSync(path, 'utf8'));
  change(record);
  writeFileSync(path, JSON.stringify(record));
  return id;
}

const makeConfidential = ({ server }) => server.setups.push({ id: 'X1 (conf)', confidential: true });

test.each([
  ['a confidential set-up', makeConfidential],
  ["an operator's config", ({ details }) => Object.assign(details, { ownConfig: true })],
])('results of %s give no bundle', async (what, change) => {
  copyWith('own-file', what, change);
  const { exitCode, stderr } = await bundle(join(dir, what), what);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(`it ran ${what}`)]);
  expect(existsSync(join(dir, `${what}.tar.gz`))).toBe(false);
});

test("explain's own runs have no command, so they give no bundle", async () => {
  const { exitCode, stderr } = await bundle(released('explain'), 'explain');
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('run its smallest.yaml')]);
});

test('a record that points out of the results is refused', async () => {
  copyWith('own-file', 'astray', ({ options }) => Object.assign(options, { edition: '../..' }));
  expect((await bundle(join(dir, 'astray'), 'astray')).stderr).toContain('is damaged');
});

test('a confidential cell is left out, and the others are packed', async () => {
  const id = copyWith('check', 'mixed', makeConfidential);
  const { exitCode, stderr } = await bundle(join(dir, 'mixed'), 'mixed');
  expect([exitCode, stderr]).toEqual([
    0,
    expect.stringContaining('left out if it ran a confidential set-up'),
  ]);
  const { stdout } = await execa('tar', ['-xvzOf', join(dir, 'mixed.tar.gz')]);
  expect(stdout).toContain('rootlab check cells/truncated_');
  expect(stdout).not.toMatch(new RegExp(`${id}|X1 \\(conf`));
});

function save(name, text) {
  mkdirSync(join(dir, name, '..'), { recursive: true });
  writeFileSync(join(dir, name), text);
  return join(dir, name);
}

const finished = '2999-01-01T00:00:00Z';

test('files that an experiment names are copied, also through variables, and two of one name stay apart', () => {
  const [first] = [save('a/root.zone', 'first'), save('b/root.zone', 'second')];
  const text = `cases: { one: { next: ../b/root.zone } }\nsteps: [{ root-zone: ${first} }, { root-zone: "\${next}" }]`;
  const file = save('top/experiments/1/x.yaml', text);
  const inputs = { file: join(dir, 'c/x.yaml') };
  new BundleInputs(join(dir, 'top')).placeExperiment(file, { inputs, finished });
  const { cases, steps } = parse(readFileSync(file, 'utf8'));
  const read = (path) => readFileSync(join(file, '..', path), 'utf8');
  expect([steps[0]['root-zone'], cases.one.next].map(read)).toEqual(['first', 'second']);
});

test("a file of clients' queries is packed only if that is asked for", () => {
  const queries = save('queries.txt', 'private.example A');
  const file = save('replay/x.yaml', `steps: [{ workload: { file: ${queries} } }]`);
  const place = (withQueries) =>
    new BundleInputs(join(dir, 'replay'), withQueries).placeExperiment(file, { finished });
  expect(() => place(false)).toThrow('--with-queries');
  place(true);
  expect(readFileSync(file, 'utf8')).toContain('file: files/queries.txt');
});

test('a file that is gone is named', () => {
  const file = save('gone/x.yaml', 'hints-file: /no/such.hints');
  expect(() => new BundleInputs(join(dir, 'gone')).placeExperiment(file, { finished })).toThrow(
    'The run read /no/such.hints, which is gone',
  );
});

test('a study keeps the chosen build alone, with a place for its install, and no login', () => {
  const builds = `{ mine: { path: /opt/mine }, theirs: { path: /opt/theirs }, server: { source: { git: "https://me:secret@git.example/x" } } }`;
  const file = save('study/cells/1/study.yaml', `define: { builds: ${builds} }`);
  const inputs = { resolvers: ['bind-9+mine', 'bind-9+theirs'] };
  new BundleInputs(join(dir, 'study')).placeStudy(file, { inputs, finished }, 'bind-9+mine');
  expect(parse(readFileSync(file, 'utf8'))).toEqual({
    resolvers: 'bind-9+mine',
    define: {
      builds: { mine: { path: '../../builds/mine' }, server: { source: { git: 'https://git.example/x' } } },
    },
  });
});

test('every mistake in a list of known failures is shown with its line, and --bisect stops git on it', async () => {
  const known = save(
    'known.yaml',
    '- { resolver: bind, variant: a }\n- { resolver: bind, varient: a, reason: b }\n',
  );
  const words = ['check', '--known', known, '--out', join(dir, 'never')];
  const { exitCode, stderr } = await rootlab(words);
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/known.yaml:1: reason: expected.*known.yaml:2: Unknown key "varient"/s);
  expect((await rootlab([...words, '--bisect'])).exitCode).toBe(128);
});
