import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseCapture } from '../analysis/capture/read.ts';
import { pairExchanges } from '../analysis/metrics/exchanges.ts';
import { ROOT_ADDRESSES } from '../zones/addresses.ts';
import { PROJECT, readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const sample = (name) => join(PROJECT, 'test/data/experiment-files', `${name}.yaml`);

function save(name, text) {
  writeFileSync(join(dir, name), text);
  return join(dir, name);
}

async function run(file, out, ...flags) {
  const result = await rootlab(['experiment', file, '--out', join(dir, out), ...flags]);
  expect(result.exitCode, result.stderr).not.toBe(2);
  const rows = readRows(join(dir, out));
  expect(rows.flatMap(({ error }) => error ?? [])).toEqual([]);
  const failures = rows
    .filter((row) => row.result === 'fail')
    .map((row) => `${row.resolver} ${row.variant}: ${row.reason}`);
  return { ...result, rows, failures };
}

/** A row's cell's exchanges with the root, each with its letter. */
function rootExchanges(out, row) {
  const letterOf = (address) =>
    Object.entries(ROOT_ADDRESSES).find(([, own]) => Object.values(own).flat().includes(address))?.[0];
  const { messages } = parseCapture(readFileSync(join(dir, out, row.capture)));
  return pairExchanges(messages)
    .map((exchange) => ({ ...exchange, letter: letterOf(exchange.query.destination) }))
    .filter(({ letter }) => letter);
}

test('the first example of the manual runs, and the ten letters are silent until they are cleared', async () => {
  const { rows, failures, exitCode } = await run(
    sample('ten-letters-down'),
    'ten',
    '--resolver',
    'bind-9.18',
  );
  expect(exitCode).toBe(failures.length > 0 ? 1 : 0);
  expect(rows.map(({ variant, asked }) => `${variant} ${asked}`)).toEqual(['first answer 1', 'steady 40']);
  const cell = JSON.parse(readFileSync(join(dir, 'ten', rows[0].capture, '../cell.json'), 'utf8'));
  const [, , clearing, cleared] = cell.details.times;
  const all = rootExchanges('ten', rows[0]).filter(({ query }) => query.transport === 'udp');
  for (const { query, response, letter } of all.filter(
    ({ query }) => query.time < clearing || query.time > cleared,
  ))
    expect(response !== undefined, `${letter} ${query.name}`).toBe(query.time > cleared || letter > 'j');
});

test('a path narrows, drops and loses as it is told to, until it is cleared', async () => {
  const { rows, failures } = await run(sample('path'), 'path');
  expect(failures).toEqual([]);
  /** For each query over UDP, in how many fragments its response came, or 0 if none came. */
  const fragments = (name, pattern) =>
    rootExchanges(
      'path',
      rows.find((row) => row.case === name),
    )
      .filter(({ query }) => pattern.test(query.name) && query.transport === 'udp')
      .map(({ response }) => response?.fragments ?? 0);
  expect(fragments('narrow', /^medium/).slice(0, 2)).toEqual([0, 2]);
  expect(fragments('no-icmp', /^medium/).slice(0, 2)).toEqual([0, 0]);
  expect(fragments('no-fragments', /^big/).slice(0, 2)).toEqual([0, 0]);
  for (const name of ['narrow', 'no-icmp']) expect(fragments(name, /^later/)).toEqual([1]);
  // Of 80 throws of a fair coin, under 15 or over 65 come up heads once in a hundred million runs.
  const lost = fragments('lossy', /^probe/)
    .slice(0, 80)
    .filter((count) => count === 0).length;
  expect(lost).toBeGreaterThanOrEqual(15);
  expect(lost).toBeLessThanOrEqual(65);
});

test("builds read their own files, and a config's anchor takes the place of the lab's", async () => {
  const stale = `1 8 2 ${'1'.repeat(64)}`;
  save('k.hints', '. 3600 NS k.root-servers.net.\r\nk.root-servers.net. 3600 A 193.0.14.129\r\n');
  save('stale.key', `. IN DS ${stale}\n`);
  save('own.lua', "addNTA('example.')");
  const build = (driver, config, path = 'k.hints', suite = 'bookworm') => ({
    driver,
    suite,
    config,
    files: { own: path },
  });
  const builds = {
    'hints-1': build('bind', 'zone "." { type hint; file "{{dir}}/own"; };'),
    'hints-2': build('unbound', 'root-hints: {{dir}}/own'),
    'hints-3': build('pdns-recursor', 'hint-file={{dir}}/own'),
    'hints-4': build('pdns-recursor', 'recursor: { hint_file: {{dir}}/own }', 'k.hints', 'trixie'),
    'hints-5': build('knot-resolver', ["modules.load('hints > iterate')", "hints.root_file('{{dir}}/own')"]),
    'stale-1': build('unbound', 'trust-anchor-file: {{dir}}/own', 'stale.key'),
    'stale-2': build('bind', `trust-anchors { . static-ds ${stale.replace(/\w+$/, '"$&"')}; };`),
    'stale-3': build('knot-resolver', "trust_anchors.add_file('{{dir}}/own', true)", 'stale.key'),
    lua: build('pdns-recursor', 'recursor: { lua_config_file: "{{dir}}/own" }', 'own.lua', 'trixie'),
  };
  const stalemates = { 'stale-*': { rcode: 'SERVFAIL', ad: false } };
  const steps = [
    { ask: 'example. A', expect: { rcode: 'NOERROR', ad: true, for: { ...stalemates, lua: { ad: false } } } },
    { ask: 'example2. AAAA', expect: { rcode: 'NOERROR', ad: true, for: stalemates } },
  ];
  const file = { servers: 'k-nsd', resolvers: Object.keys(builds), define: { builds }, steps };
  const { rows, failures } = await run(save('own.yaml', JSON.stringify(file)), 'own');
  expect([failures, rows.length]).toEqual([[], 18]);
  const exchanges = rootExchanges('own', rows[0]);
  for (const { resolver, resolverAddresses } of rows.filter((row) => row.resolver.includes('hints'))) {
    const first = exchanges.find(({ query }) => resolverAddresses.includes(query.source));
    expect(first.query.destination, resolver).toBe('193.0.14.129');
  }
});

test('zones, changes of the root, renumbering, two anchors and restarts do what the file expects', async () => {
  const resolvers = 'bind-9.18,unbound-1.17,pdns-recursor-4.8,knot-resolver-5.6';
  const { rows, failures, exitCode } = await run(
    sample('root-changes'),
    'changes',
    '--server',
    'k-nsd',
    '--resolver',
    resolvers,
  );
  expect([failures, exitCode]).toEqual([[], 0]);
  expect(rows.filter(({ result }) => result === 'pass')).toHaveLength(4 * 12);
});

test('each kind of server keeps its zone while it is frozen, and then loads the new one', async () => {
  const { rows } = await run(sample('frozen-letter'), 'frozen', '--resolver', 'unbound-1.17');
  expect(rows.map(({ result }) => result)).toEqual(Array(8).fill('pass'));
});

test('a failed expectation gives exit 1 and a JUnit failure, also when the cells are held; an edit runs them again', async () => {
  const text = (rcode) => `servers: k-nsd
resolvers: unbound-1.17
steps: [{ ask: example. A, expect: { rcode: ${rcode} } }]`;
  const [file, junit] = [save('mine.yaml', text('NXDOMAIN')), join(dir, 'mine.xml')];
  const first = await run(file, 'mine');
  expect(first).toMatchObject({
    exitCode: 1,
    rows: [{ experiment: 'mine', variant: 'step-1', result: 'fail' }],
  });
  expect(first.stdout).toContain('expected NXDOMAIN, got NOERROR');
  const held = await run(file, 'mine', '--junit', junit);
  expect(held).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('already holds 1 of 1') });
  expect(readFileSync(junit, 'utf8')).toMatch(/<failure message="rcode: expected NXDOMAIN[\s\S]*example\. A/);

  save('mine.yaml', text('NOERROR'));
  expect((await run(file, 'mine')).exitCode).toBe(0);
  const copies = join(dir, 'mine/experiments');
  expect(
    readdirSync(copies)
      .map((edition) => readFileSync(join(copies, edition, 'mine.yaml'), 'utf8'))
      .sort(),
  ).toEqual([text('NOERROR'), text('NXDOMAIN')]);
});

test.each([
  ['bad.yaml', 'schemes: 9.9\nsteps: [wiat: 1s]', /2 mistakes:\n.*:1: Unknown scheme.*\n.*:2: Unknown key/],
  [
    'gone.yaml',
    'steps:\n  - { root: { remove: none. }, name: x }',
    /gone.yaml:2: .* has no none\. to remove/,
  ],
  ['taken.yaml', 'zones: { net: {} }\nsteps: [{ wait: 0, name: x }]', /names need net\./],
  [
    'unseen.yaml',
    `steps: [{ wait: 0, name: x }]
resolvers: own
define: { builds: { own: { driver: pdns-recursor, suite: bookworm, config: hint-file=/home/me/hints } } }`,
    /names \/home\/me\/hints, which the lab will not have/,
  ],
])('%s is refused before a lab starts', async (name, text, message) => {
  const result = await rootlab(['experiment', save(name, text), '--out', join(dir, 'refused')]);
  expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(dir)).not.toContain('refused');
});

test("a file that happens to have the name of one of rootlab's experiments is not read as that one", async () => {
  const file = save('priming.yaml', 'servers: k-nsd\nsteps: [{ ask: probe, expect: { ad: true } }]');
  const { rows, stderr } = await run(file, 'named', '--resolver', 'unbound-1.17');
  expect(rows).toMatchObject([{ experiment: 'priming.yaml', result: 'pass' }]);
  expect(stderr).toContain('rows go by "priming.yaml"');
});
