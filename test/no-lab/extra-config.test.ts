import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rootlab, scratch } from '../cli.ts';

const dir = scratch();

function dryRun(text, ...flags) {
  const file = join(dir, 'study.yaml');
  writeFileSync(file, `schemes: 5.1\nservers: k-nsd\n${text}\n`);
  return rootlab(['sweep', file, '--dry-run', '--out', join(dir, 'out'), ...flags]);
}

const build = (fields) => `resolvers: [mine]\ndefine: { builds: { mine: { ${fields} } } }`;

test.each([
  'config: "do-ip6: no"',
  'resolver-config: "do-ip6: no"',
  'resolvers: [{ id: unbound-1.17, config: "do-ip6: no" }]',
  'define: { resolvers: { mine: { config: "do-ip6: no" } } }',
])('the error for %s shows how to add config lines', async (text) => {
  const { exitCode, stderr } = await dryRun(text);
  expect([exitCode, stderr]).toEqual([
    2,
    expect.stringContaining('mine: { base: unbound-1.17, config: [LINE] }'),
  ]);
});

test.each([
  [build('base: unbound-1.17, config: "do-ip6: no"'), [], 0, /1 cell of 1 resolver/],
  [build('driver: unbound, config: "do-ip6: no"'), [], 0, /1 cell of 1 resolver/],
  ['define: { builds: { mine: { base: unbound } } }', [], 0, /mine runs only if "resolvers"/],
  [build('base: unbound-1.3'), [], 2, /Unknown base "unbound-1.3". Choose from unbound-1.13/],
  [build('driver: custom, command: no-such-program'), [], 2, /no program no-such-program/],
  [build('driver: custom, command: "true"'), ['--hints', 'builtin,file'], 2, /needs {{hints-file}}/],
  [build('driver: custom, command: "true"'), ['--backend', 'vagrant'], 2, /which a VM cannot run/],
  [
    build('driver: custom, command: a, package: never-fetched'),
    ['--hints', 'file'],
    2,
    /needs {{hints-file}}/,
  ],
  [build('driver: custom, command: "true", templates: { etc: a }'), [], 2, /are named etc/],
  ['resolvers: [dnsmasq]', ['--backend', 'vagrant'], 2, /only the netns back end can give it an upstream/],
])('a dry run of %s %j exits with %i', async (text, flags, code, message) => {
  const { exitCode, stderr } = await dryRun(text, ...flags);
  expect([exitCode, stderr]).toEqual([code, expect.stringMatching(message)]);
});
