import { appendFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { stringify } from 'yaml';
import { loadCapture } from '../analysis/capture/read.ts';
import { buildSchema } from '../orchestrator/software/definition.ts';
import { readSuite } from '../orchestrator/software/packaged.ts';
import { provideBuild } from '../orchestrator/software/provide.ts';
import { PROJECT, readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();

function write(name, content, mode = 0o644) {
  mkdirSync(dirname(join(dir, name)), { recursive: true });
  writeFileSync(join(dir, name), content, { mode });
  return join(dir, name);
}

function sweep(name, builds, ...flags) {
  const study = {
    schemes: '5.3',
    servers: 'k-knot',
    wait: 1,
    resolvers: Object.keys(builds),
    define: { builds },
  };
  return rootlab(['sweep', write(`${name}.yaml`, stringify(study)), '--out', join(dir, name), ...flags]);
}

const TEMPLATE = `server:
  username: ""
  chroot: ""
  pidfile: ""
  directory: "{{dir}}"
  interface: {{ipv4}}
  outgoing-interface: {{ipv4}}
  outgoing-interface: {{ipv6}}
  access-control: 0.0.0.0/0 allow
  trust-anchor-file: "{{anchor-file}}"
`;

let packaged = {};

// Stands for an install on this machine: Debian's Unbound, started through its suite's own loader.
beforeAll(async () => {
  packaged = (await readSuite('trixie')).find(({ driver }) => driver === 'unbound');
  const lib = join(packaged.tree, 'usr/lib');
  const libraries = join(
    lib,
    readdirSync(lib).find((name) => name.endsWith('-linux-gnu')),
  );
  const loader = join(
    libraries,
    readdirSync(libraries).find((name) => name.startsWith('ld-linux')),
  );
  const start = `'${loader}' --library-path '${libraries}' '${packaged.tree}${packaged.program}'`;
  write('my prefix/sbin/unbound', `#!/bin/sh\nexec ${start} "$@"\n`, 0o755);
  write('unbound.template', Buffer.from(`\ufeff${TEMPLATE.replaceAll('\n', '\r\n')}`, 'utf16le'));
});

test('a path, a custom resolver and variants run in one cell, and the variants differ on the wire', async () => {
  const variant = (driver, suite, ...config) => ({ driver, suite, config });
  const { exitCode, stderr } = await sweep('mixed', {
    mine: { driver: 'unbound', path: 'my prefix' },
    other: {
      driver: 'custom',
      command: "'my prefix/sbin/unbound' -d -c {{config}}",
      template: 'unbound.template',
    },
    'bind-v6': variant('bind', 'bookworm', 'server 0.0.0.0/0 { bogus yes; };'),
    'unbound-v6': variant('unbound', 'bookworm', { 'do-not-query-address': '0.0.0.0/0' }),
    'pdns4-v6': variant('pdns-recursor', 'bookworm', 'query-local-address={{ipv6}}'),
    'pdns5-v6': variant('pdns-recursor', 'trixie', "outgoing: { source_address: ['{{ipv6}}'] }"),
    'kresd-v6': variant('knot-resolver', 'bookworm', 'net.ipv4 = false'),
  });
  expect(exitCode, stderr).toBe(0);
  const rows = readRows(join(dir, 'mixed'));
  expect(rows).toHaveLength(7);
  expect(rows.map(({ resolver }) => resolver)).toContain(`${packaged.id}+mine`);
  const { messages } = await loadCapture(join(dir, 'mixed', rows[0].capture));
  for (const row of rows) expect(row, row.resolver).toMatchObject({ status: 'ok', resolved: [true, true] });
  for (const { resolver, resolverAddresses } of rows.filter((row) => row.resolver.endsWith('-v6'))) {
    const senders = messages
      .filter(({ destinationPort }) => destinationPort === 53)
      .map(({ source }) => source);
    expect(
      resolverAddresses.filter((address) => senders.includes(address)),
      resolver,
    ).toEqual([resolverAddresses[1]]);
  }
});

test('the fingerprint follows the program, its modules and the config', async () => {
  const program = write('changing/sbin/unbound', readFileSync(join(dir, 'my prefix/sbin/unbound')), 0o755);
  const fingerprint = async (config) => {
    const definition = buildSchema.parse({ driver: 'unbound', path: 'changing', config });
    return (await provideBuild('x', definition, { baseDir: dir })).fingerprint;
  };
  const seen = [await fingerprint(), await fingerprint(), await fingerprint('do-ip6: no')];
  appendFileSync(program, '# changed\n');
  seen.push(await fingerprint());
  write('changing/lib/unbound/module', '');
  seen.push(await fingerprint());
  expect(seen.map((value) => seen.indexOf(value))).toEqual([0, 0, 2, 3, 4]);
});

test("the study's 25 resolvers are listed without being fetched", async () => {
  const { stdout } = await rootlab([
    'list',
    'resolvers',
    '--json',
    join(PROJECT, 'studies/resolvers-2023.yaml'),
  ]);
  expect(JSON.parse(stdout).filter(({ id }) => id.endsWith('-2023'))).toHaveLength(25);
});

describe('bad input', () => {
  const WRONG = '0'.repeat(64);
  const unbound = (fields) => ({ driver: 'unbound', ...fields });
  const custom = (fields) => ({ driver: 'custom', command: 'true', ...fields });

  beforeAll(async () => {
    write('plain', 'text');
    write('huge', 'x'.repeat(1_000_001));
    await execa('git', ['init', '--quiet', join(dir, 'repository')]);
  });

  async function expectRefusal(definition, message) {
    const { exitCode, stderr } = await sweep('bad', { bad: definition });
    expect(stderr).toMatch(message);
    expect(exitCode).toBe(2);
  }

  test.each([
    [unbound({ path: 'nowhere' }), /Build "bad": .*nowhere does not exist/],
    [{ driver: 'bind', path: 'my prefix' }, /holds no program named/],
    [unbound({ path: 'plain' }), /not an executable program/],
    [{ driver: 'nsd', path: '/bin/true' }, /Unknown resolver "bad"/],
    [unbound({ path: '/bin/true' }), /gave no version of unbound/],
    [unbound({ source: 'nowhere.tgz' }), /does not exist/],
    [unbound({ source: 'repository' }), /is no tarball/],
    [unbound({ source: { file: 'plain', sha256: WRONG } }), /Wrong checksum/],
    [unbound({ source: { file: 'plain', patches: 'nowhere' } }), /The patch .*nowhere does not exist/],
    [unbound({ source: { file: 'plain', patches: 'plain' } }), /plain is no patch/],
    [unbound({ source: { git: 'repository', ref: 'v9' } }), /no tag or branch "v9"/],
    [unbound({ source: { git: 'nowhere' } }), /git: .*nowhere/],
    [{ driver: 'pdns-recursor', suite: 'trixie', config: 'threads=2' }, /takes YAML/],
    [custom({ command: 'no-such-resolver' }), /no program no-such-resolver/],
    [custom({ template: 'nowhere' }), /is not a file/],
    [custom({ template: 'huge' }), /over 1 MB/],
    [custom({ template: 'on {{ip}}' }), /Unknown placeholder {{ip}}. Choose from dir/],
  ])('%j', expectRefusal);

  test('a download that is missing, or has the wrong checksum', async () => {
    const server = createServer((request, response) =>
      response.writeHead(request.url === '/a' ? 200 : 404).end('text'),
    );
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());
    const from = (name) =>
      unbound({ source: { url: `http://127.0.0.1:${server.address().port}/${name}`, sha256: WRONG } });
    await expectRefusal(from('a'), /Wrong checksum/);
    await expectRefusal(from('b'), /Cannot download .*404/s);
  });
});
