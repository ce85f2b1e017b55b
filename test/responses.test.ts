import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { PROJECT, rootlab, scratch } from './cli.ts';

const dir = scratch();
const responses = (...args) => rootlab(['responses', ...args], { cwd: dir });
const read = (path) => readFileSync(join(dir, path), 'latin1');
const rowsOf = (csv) =>
  csv
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));

const GROUPS = {
  I: ['c-bind', 'f-bind', 'g-bind', 'a-stand-in'],
  II: ['e-bind', 'k-bind', 'k-bind-next', 'b-stand-in'],
  III: ['d-nsd-next', 'h-nsd', 'k-nsd', 'l-nsd', 'i-stand-in'],
  IV: ['d-nsd'],
  V: ['k-knot', 'k-knot-next', 'j-stand-in'],
  VI: ['l-knot'],
  VII: ['x7', 'm-stand-in-1'],
  VIII: ['x8', 'm-stand-in-2'],
};

describe('--server all', () => {
  let run: Awaited<ReturnType<typeof responses>>;
  beforeAll(async () => {
    run = await responses('--server', 'all', '--csv', '--out', 'all');
    expect(run.exitCode, run.stderr).toBe(0);
  });

  test("every set-up gives its group's rows of the report, but for 521 bytes under a limit of 512", () => {
    const reference = rowsOf(readFileSync(join(PROJECT, 'test/data/priming-responses.csv'), 'utf8'));
    const expected = reference.flatMap((row) => {
      const line = row.join().replace(/^(VII,5\.3,512-do,[46]),521,13,0,0,1,1$/, '$1,235,13,0,0,0,1');
      return GROUPS[row[0]].map((server) => `${server},${line}`);
    });
    expect(reference).toHaveLength(720);
    expect(
      rowsOf(run.stdout)
        .map((row) => row.slice(0, 11).join())
        .sort(),
    ).toEqual(expected.sort());
  });

  test("the properties are those of the report's Table 13", () => {
    const table = read('all/responses.md')
      .split('Properties')[1]
      .match(/^\|.*\|$/gm)
      .slice(2);
    const groupsWith = (cells) =>
      Object.keys(GROUPS).flatMap((name, at) => ({ yes: name, no: [] })[cells[at]] ?? '?');
    const seen = table
      .map((line) => line.split(/\s*\|\s*/).slice(1))
      .map(([name, ...cells]) => [name, groupsWith(cells).join(' ')]);
    expect(Object.fromEntries(seen)).toEqual({
      'Answers DNS cookies': 'I',
      'Truncated answers are empty': 'I II III IV',
      'Sets TC if addresses do not fit': 'VII',
      'Prefers addresses to the NS signature': 'VIII',
      'Leaves out in-zone addresses': 'I II',
      "Prefers the query's IP family": 'I II III IV',
      'Signs in-zone addresses': 'III IV V VI VII',
      'Signs out-of-zone addresses': '',
      'Varies the order of NS records': 'I II VII VIII',
      'Interlaces A and AAAA': 'V VI VII VIII',
    });
  });
});

test('own schemes, own rules and confidential set-ups all follow', async () => {
  writeFileSync(
    join(dir, 'own.yaml'),
    `schemes: [p256, short]
servers: [k-nsd, like-nsd, glue-v6-only, hush]
define:
  schemes:
    p256: { base: 5.3, algorithm: ECDSAP256SHA256 }
    short: { names: "ns.{letter}.dns.", zone: dns., letters: [b, c, k], signed: no }
  servers:
    like-nsd: { rules: { udp-limit: 1232 } }
    hush: { letter: j, build: knot-3*, confidential: true, alias: X3 }
`,
  );
  const { stdout, stderr, exitCode } = await responses('own.yaml', '--out', 'own');
  expect(exitCode, stderr).toBe(0);
  // The front with NSD's rules answers as NSD itself does, under schemes that neither has seen.
  expect(stdout).toMatch(/Given by k-nsd \(nsd-[\d.]+\), like-nsd \(simulated[^)]*\)\./);
  const lines = read('own/responses.csv');
  // 807 bytes unsigned, and 27 signatures of 95 bytes, of which the root's has an owner one byte shorter.
  expect(lines).toContain(`k-nsd,III,p256,tcp-do,4,${807 + 27 * 95 - 1},13,13,13,27,0,0,0\n`);
  expect(lines).toMatch(/^glue-v6-only,new-1,short,noedns,4,\d+,3,0,3,0,0,1,0$/m);
  expect(stdout).toContain('Given by X3 (conf).');
  const kept = readdirSync(join(dir, 'own')).map((name) => read(`own/${name}`));
  expect([stdout, stderr, ...kept].join()).not.toMatch(/hush|knot/i);
});

test('a server that dies is an error and gives no rows', async () => {
  writeFileSync(
    join(dir, 'broken.yaml'),
    'define: { builds: { bad: { driver: nsd, suite: bookworm, config: [nonsense] } }, servers: { dead: { build: bad } } }',
  );
  const run = await responses('--local', 'broken.yaml', '--server', 'dead', '--scheme', '5.3', '--csv');
  expect(run).toMatchObject({
    exitCode: 1,
    stdout: '',
    stderr: expect.stringMatching(/scheme 5.3 failed.*nonsense/s),
  });
});
