import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const build = (driver, version) => ({
  id: `${driver}-${version}`,
  driver,
  version,
  origin: 'a test',
  fingerprint: version,
  tree: '/nowhere',
  program: `/usr/sbin/${driver}`,
});

/** Stands in for the unpacked suites, which planning only needs to name. */
export const BUILDS = [
  build('bind', '9.16.1'),
  build('bind', '9.18.1'),
  build('bind', '9.20.1'),
  build('unbound', '1.13.1'),
  build('unbound', '1.17.1'),
  build('knot-resolver', '5.6.0'),
  build('nsd', '4.6.1'),
  build('knot', '3.2.6'),
];

/** Gives a function that writes a file which goes when the test file ends. It is also the cache. */
export function fileMaker() {
  const dir = mkdtempSync(join(tmpdir(), 'rootlab-test-'));
  process.env.ROOTLAB_CACHE = dir;
  afterAll(() => rmSync(dir, { recursive: true }));
  return (content, name = 'study.yaml') => {
    writeFileSync(join(dir, name), content);
    return join(dir, name);
  };
}
