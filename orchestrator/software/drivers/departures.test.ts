import { expect, test } from 'vitest';
import { resolverDriver } from './index.ts';

const OPTIONS = {
  dir: '/r',
  address: { 4: '172.20.0.3', 6: 'fd00::20:0:3' },
  trustAnchor: { ds: '. IN DS 1 8 2 abcd', dnskey: '. IN DNSKEY 257 3 8 AwEAAQ==' },
};
const localRoot = { address: '192.0.2.35', url: 'https://192.0.2.35/root.zone', certificateFile: '/c.pem' };

function configure(driver, version, options) {
  const [build, all] = [
    { driver, version, program: '/p' },
    { ...OPTIONS, ...options },
  ];
  const { files, argv } = resolverDriver(build).launch(build, all);
  const departures = resolverDriver(build).departures(build, all);
  return {
    text: [...Object.entries(files).flat(), argv.join(' ')].join('\n'),
    settings: departures.map(({ setting }) => setting),
  };
}

test.each([
  ['bind', '9.11.5', ['dnssec-validation auto', 'max-cache-size 16M']],
  ['bind', '9.18.1', ['max-cache-size 16M']],
  ['unbound', '1.17.1', ['auto-trust-anchor-file', 'fallback-enabled: yes', 'for-downstream: no']],
  ['pdns-recursor', '4.8.8', []],
  ['knot-resolver', '5.6.0', ['cache.open', 'jit.off()']],
])('stock %s %s with a local root lists what is not its default', (driver, version, settings) => {
  expect(configure(driver, version, { config: 'stock', localRoot }).settings).toEqual(settings);
});

test.each([
  ['bind', '9.18.1'],
  ['unbound', '1.17.1'],
  ['pdns-recursor', '4.8.8'],
  ['knot-resolver', '5.6.0'],
])('%s %s lists no setting that it was not given', (driver, version) => {
  for (const config of ['study', 'stock']) {
    for (const more of [
      {},
      { anchorMode: 'static' },
      { anchorMode: 'managed' },
      { validate: false },
      { localRoot },
    ]) {
      const { text, settings } = configure(driver, version, { config, ...more });
      expect(settings.filter((setting) => !text.includes(setting))).toEqual([]);
    }
  }
});

test('Unbound checks ZONEMD under study alone, and lists that', () => {
  const study = configure('unbound', '1.17.1', { localRoot });
  expect(study.text).toContain('zonemd-check: yes');
  expect(study.settings).toContain('zonemd-check: yes');
  expect(configure('unbound', '1.17.1', { localRoot, config: 'stock' }).text).not.toContain('zonemd-check');
});

test.each([
  [undefined, "add_file('/r/root.key', read_only)"],
  ['managed', "add_file('/r/root.key', false)"],
  ['static', "add('. IN DS 1 8 2 abcd')"],
])('stock Knot Resolver with the anchor mode %s calls %s', (anchorMode, call) => {
  expect(configure('knot-resolver', '5.6.0', { config: 'stock', anchorMode }).text).toContain(call);
});
