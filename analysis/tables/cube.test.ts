import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cubeOf } from '../cubes.ts';
import { ask, makeFolder, NEW, NS, OLD, prime, RUNS, repeatsOf } from '../results/folder.fixture.ts';
import { loadResults } from '../results/load.ts';
import { cubeTables } from './cube.ts';
import { spellMark } from './spell.ts';

async function draw(cells, { by = 'server', metric = 'outcome', classes = false, merge = true } = {}) {
  const { runs } = await loadResults([makeFolder(...cells)]);
  return cubeTables(runs, by, cubeOf('priming').measure(metric, classes), merge).flatMap(
    ({ title, columns, rows }) => [
      [title, ...columns].join(' | '),
      ...rows.map(({ label, cells }) => [label, ...cells.map((cell) => cell && spellMark(cell))].join(' | ')),
    ],
  );
}

const asking = (count) => [
  ...RUNS.green,
  ...Array(count)
    .fill(ask(NEW, 'a.root-servers.', 'A'))
    .flat(),
];

describe('repeats', () => {
  const pooled = async (runs, options) =>
    (
      await draw(
        runs.map((run, repeat) => ({
          repeat,
          ...(run ? { runs: { 'r-1': run } } : { runs: { 'r-1': [] }, error: 'died' }),
        })),
        options,
      )
    )[1];

  it.each([
    [['green', 'green', 'green'], 'ok (0 of 3 failed)'],
    [['green', 'green', 'red'], '✗ failed (1 of 3 failed)'],
    [['green', 'orange'], 'R resolved only (1 of 2 kept hints)'],
    [['green', 'recovered'], 'P↑ primed only (1 of 2 failed)'],
    [['orange', 'orange', 'recovered', 'green'], 'P↑ primed only (1 of 4 failed, 2 kept hints)'],
    [['recovered', 'yellow'], 'P primed only (2 of 2 failed, 1 P + 1 P↑)'],
    [[null, null, 'green'], 'ok (0 of 1 failed, 2 lost)'],
    [[null, null], 'error'],
  ])('%j show as %s', async (runs, text) => {
    expect(await pooled(runs)).toBe(`r-1 | ${text}`);
  });

  it('show the median count', async () => {
    expect(await pooled([asking(9), asking(30), asking(2)], { metric: 'summary' })).toBe(
      'r-1 | < 1/9 (0 of 3 failed)',
    );
  });

  it('merge only where their rates are equal, and are then not added up', async () => {
    const cells = [1, 1, 2].flatMap((red, at) => repeatsOf({ red, green: 4 - red }, { id: `r-1.${at}` }));
    expect((await draw(cells)).slice(1)).toEqual([
      'r 1.0, 1.1 | ✗ failed (1 of 4 failed)',
      'r-1.2 | ✗ failed (2 of 4 failed)',
    ]);
  });
});

it('says whether priming or something else went over TCP', async () => {
  const runs = {
    'r-1': [...prime({ answers: NS }, { tcp: true }), ...RUNS.green],
    'r-2': [...RUNS.green, ...ask(OLD, '.', 'DNSKEY', {}, { tcp: true })],
  };
  expect((await draw([{ runs }], { metric: 'summary' })).slice(1)).toEqual([
    'r-1 | [< 2/0]',
    'r-2 | {< 1/0}',
  ]);
});

describe('the cube', () => {
  const cells = [
    {},
    { scheme: '5.4', runs: { 'unbound-1.17.1': 'red' } },
    { server: 'x7', setup: { simulated: true } },
  ];
  it.each([
    [
      'server',
      [
        'Server k-bind | 5.3 | 5.4',
        'unbound-1.17.1 | ok | ✗ failed',
        'Server x7 (simulated) | 5.3',
        'unbound-1.17.1 | ok',
      ],
    ],
    [
      'scheme',
      [
        'Scheme 5.3 | k-bind, x7 (simulated)',
        'unbound-1.17.1 | ok',
        'Scheme 5.4 | k-bind',
        'unbound-1.17.1 | ✗ failed',
      ],
    ],
    ['resolver', ['Resolver unbound-1.17.1 | 5.3 | 5.4', 'k-bind | ok | ✗ failed', 'x7 (simulated) | ok | ']],
  ])('is sliced by %s', async (by, lines) => {
    expect(await draw(cells, { by })).toEqual(lines);
  });

  it('merges counts only once they are in classes', async () => {
    const runs = Object.fromEntries(
      [0, 15, 16, 26, 27, 40].map((count, index) => [`r-1.${index}`, asking(count)]),
    );
    expect(await draw([{ runs }], { metric: 'addressQueries' })).toHaveLength(7);
    expect((await draw([{ runs }], { metric: 'addressQueries', classes: true })).slice(1)).toEqual([
      'r 1.0, 1.1 | <16',
      'r-1.2 | 16-25',
      'r-1.3 | =26',
      'r 1.4, 1.5 | >26',
    ]);
  });

  it('says in its title what a system holds', async () => {
    const server = {
      id: 'current',
      kind: 'system',
      setups: [
        { id: 'a', standIn: true },
        { id: 'd', simulated: true },
      ],
    };
    const dir = makeFolder({});
    const path = join(dir, 'cells/c0/cell.json');
    writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), server }));
    const [{ title }] = cubeTables(
      (await loadResults([dir])).runs,
      'server',
      cubeOf('priming').measure(),
      false,
    );
    expect(title).toBe('Server current (has stand-ins and simulated servers)');
  });

  it('marks a count that the capture limit cut off', async () => {
    expect((await draw([{ resolver: { captureLimited: true } }], { metric: 'summary' }))[1]).toContain(
      '< ≥ 1/≥ 0',
    );
  });

  it('gives such a count no class, which would have an upper limit', async () => {
    const cells = [{ resolver: { captureLimited: true } }];
    expect((await draw(cells, { metric: 'primingQueries', classes: true }))[1]).toMatch(/\| ≥ 1$/);
  });
});

describe('short labels', () => {
  it('give a range only where no version in it differs', async () => {
    const runs = {
      'unbound-1.9.6': 'green',
      'unbound-1.13.1': 'green',
      'unbound-1.26.2': 'green',
      'unbound-1.17.1+v6': 'red',
      'bind-9.11.1': 'orange',
      'bind-9.16.1': 'yellow',
      'bind-9.18.1': 'orange',
      'bind-9.20.1': 'orange',
    };
    expect((await draw([{ runs }])).slice(1).map((line) => line.split(' | ')[0])).toEqual([
      'bind 9.11, 9.18, 9.20',
      'bind-9.16.1',
      'unbound 1.9 to 1.26',
      'unbound-1.17.1+v6',
    ]);
  });

  it('name a group only when all of it agrees, and keep its stand-ins labelled', async () => {
    const server = (server, group, outcome, standIn) => ({
      server,
      setup: { group, standIn },
      runs: { 'r-1': outcome },
    });
    const cells = [
      server('h-nsd', 'III', 'green'),
      server('i-x', 'III', 'green', true),
      server('c-bind', 'I', 'red'),
      server('f-bind', 'I', 'red'),
      server('g-bind', 'I', 'orange'),
    ];
    expect((await draw(cells, { by: 'scheme' }))[0]).toBe(
      'Scheme 5.3 | c-bind, f-bind | g-bind | group III (partly stand-in)',
    );
  });
});
