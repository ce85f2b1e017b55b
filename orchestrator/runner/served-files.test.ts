import { expect, test } from 'vitest';
import { logZones, servedFiles } from './served-files.ts';

test('a cell keeps its zones and hints, but not those of all TLDs, and nothing of a whole config', () => {
  const files = {
    'zones/root.zone': '',
    'zones/tld-7.zone': '',
    'own.hints': '',
    'templates/x/root/etc/root.hints': '',
    'proxy.mjs': '',
  };
  expect(Object.keys(servedFiles({ files }, {}))).toEqual(['zones/root.zone', 'own.hints']);
});

test('changed zones are kept up to a limit, and a file says so', () => {
  const [log, text] = [{}, 'x'.repeat(11e6)];
  for (const round of [1, 2, 3, 4]) logZones(log, [{ fileName: 'root.zone', text }], round);
  expect(Object.keys(log.zones)).toEqual([
    'zones/change-1/root.zone',
    'zones/change-2/root.zone',
    'zones/CUT.txt',
  ]);
});
