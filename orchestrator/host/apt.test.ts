import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { aptSettings, hostMirrors } from './apt.ts';

let etc = '';
const write = (name, ...lines) => writeFileSync(join(etc, name), `${lines.join('\n')}\n`);

// The real apt, reading a configuration of ours. Nothing here downloads.
beforeEach(() => {
  etc = mkdtempSync(join(tmpdir(), 'rootlab-test-'));
  mkdirSync(join(etc, 'sources.list.d'));
  write('start.conf', `Dir::Etc "${etc}";`);
  vi.stubEnv('APT_CONFIG', join(etc, 'start.conf'));
});
afterEach(() => rmSync(etc, { recursive: true }));

test("Debian's mirror comes before a vendor's source, and security sources are left out", async () => {
  write(
    'sources.list',
    'deb [arch=all] http://vendor.example/apt stable main',
    '# deb http://old.example/debian bookworm main',
    'deb http://mirror.example/security bookworm-security main',
    'deb http://mirror.example/remote bookworm main contrib',
    'deb http://mirror.example/remote bookworm-updates main',
  );
  expect(await hostMirrors('trixie')).toEqual([
    'http://mirror.example/remote/',
    'http://vendor.example/apt/',
  ]);
});

test('deb822 sources with a list of mirrors are followed', async () => {
  const fields = ['Types: deb', 'URIs: mirror+file:///etc/apt/mirrors/debian.list', 'Suites: trixie'];
  write('sources.list.d/debian.sources', ...fields, 'Components: main');
  expect(await hostMirrors('bookworm')).toEqual(['mirror+file:/etc/apt/mirrors/debian.list/']);
});

test("Ubuntu's mirror is not taken for Debian's", async () => {
  write(
    'sources.list',
    'deb http://mirror.example/ubuntu noble main',
    'deb http://mirror.example/ubuntu noble-updates main',
  );
  expect(await hostMirrors('trixie')).toEqual([]);
});

test('proxy, date and login settings are passed on, and those that weaken signatures are not', async () => {
  const wanted = ['Acquire::http::Proxy "http://proxy.example:3128";', 'Acquire::Check-Valid-Until "false";'];
  write(
    'apt.conf',
    ...wanted,
    'Acquire::AllowInsecureRepositories "1";',
    'APT::Get::AllowUnauthenticated "1";',
  );
  const settings = await aptSettings();
  expect(settings).toEqual(expect.arrayContaining([...wanted, `Dir::Etc::netrc "${etc}/auth.conf";`]));
  expect(settings.join()).not.toContain('Allow');
});
