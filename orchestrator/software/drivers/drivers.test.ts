import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { canResolve, canServe, FAMILIES, resolverDriver, serverDriver } from './index.ts';

const RESOLVER = {
  dir: '/run/lab/r',
  address: { 4: '172.20.0.3', 6: 'fd00::20:0:3' },
  trustAnchor: {
    ds: '.\t3600\tIN\tDS\t1 8 2 ab cd',
    dnskey: '. IN DNSKEY 257 3 8 AwEA AQ== ;{id = 1 (ksk)}',
  },
};
const SERVER = {
  dir: '/run/lab/s',
  addresses: ['172.21.1.1'],
  zones: [{ origin: '.', file: '/run/lab/root.zone' }],
  settings: { ednsSize: 1400, cookies: false },
};

function launch(driver, version, fields = {}, options = {}) {
  const build = { id: `${driver}-${version}`, driver, version, program: '/p', ...fields };
  return canResolve(build)
    ? resolverDriver(build).launch(build, { ...RESOLVER, ...options })
    : serverDriver(build).launch(build, { ...SERVER, ...options });
}
const text = (...args) => Object.values(launch(...args).files).join('');

test('BIND has both roles, and a build is refused in a role that it lacks', () => {
  expect([canResolve({ driver: 'bind' }), canServe({ driver: 'bind' })]).toEqual([true, true]);
  expect(() => serverDriver({ id: 'unbound-1', driver: 'unbound' })).toThrow(
    'unbound-1 cannot be a root server',
  );
  expect(() => resolverDriver({ id: 'nsd-4', driver: 'nsd' })).toThrow('nsd-4 cannot be a resolver');
});

test('an anchor that is no record is refused', () => {
  expect(() => launch('unbound', '1.17.1', {}, { trustAnchor: { ds: 'x' } })).toThrow('Expected a DS');
});

test.each([
  ['bind', '9.9.11', '9.20.1', 'trust-anchors { . static-key 257 3 8 "AwEAAQ=="; };'],
  ['bind', '9.9.11', '9.11.6', 'trust-anchor-telemetry no'],
  ['unbound', '1.5.10', '1.6.8', 'trust-anchor-signaling: no'],
  ['pdns-recursor', '4.0.9', '4.2.1', "addTA('.', '1 8 2 abcd')"],
  ['pdns-recursor', '4.2.1', '4.4.2', 'query-local-address=172.20.0.3,fd00::20:0:3'],
  ['nsd', '4.1.20', '4.6.1', 'answer-cookie: no'],
  ['knot', '2.7.6', '3.0.5', 'udp-max-payload: 1400'],
])('%s %s is spared what %s gets: %s', (driver, old, newer, line) => {
  expect(text(driver, old)).not.toContain(line);
  expect(text(driver, newer)).toContain(line);
});

test.each([
  ['bind', 'BIND 9.11.4-P2-RedHat-9.11.4-26 (Extended Support Version)', '9.11.4-P2'],
  ['bind', 'BIND 9.18.49-1~deb12u3-Debian (Extended Support Version) <id:>', '9.18.49'],
  ['pdns-recursor', 'Dec 21 05:32:48 PowerDNS Recursor 4.8.8 (C) 2001-2022', '4.8.8'],
  ['knot', 'knotd (Knot DNS), version 3.2.6', '3.2.6'],
  ['knot', 'knotd, Knot DNS 3.4.6', '3.4.6'],
  ['knot', 'Knot Resolver, version 5.6.0', undefined],
])('%s reads "%s" as %s', (name, said, version) => {
  expect(FAMILIES.find((family) => family.name === name).version.pattern.exec(said)?.[1]).toBe(version);
});

describe('extra config', () => {
  test("BIND's goes inside or beside options, and replaces our option of that name", () => {
    const config = ['// v6; only\nserver 0.0.0.0/0 {\n bogus yes;\n}; max-cache-size 1M; version "a;#b";'];
    const [options, rest] = text('bind', '9.18.1', { config }).split('controls');
    expect(options.match(/max-cache-size.*/g)).toEqual(['max-cache-size 1M;']);
    expect(options).toContain('version "a;#b";');
    expect(rest).toContain('server 0.0.0.0/0 {\n bogus yes;\n};');
  });

  test("PowerDNS's YAML is merged into our sections", () => {
    const { files } = launch('pdns-recursor', '5.2.0', {
      config: ['recursor: { qname_minimization: false }'],
    });
    expect(parse(files['recursor.yml']).recursor).toMatchObject({ qname_minimization: false, threads: 1 });
  });

  test('old-style lines for a PowerDNS that takes YAML are refused', () => {
    expect(() => launch('pdns-recursor', '5.2.0', { config: ['threads=2'] })).toThrow('takes YAML');
  });
});

describe('the custom driver', () => {
  const custom = {
    args: ['-c', '{{config}}', '--hints={{hints-file}}'],
    template: 'on {{ipv4}}\nta {{ ds }}\n',
  };

  test('fills placeholders, and leaves out what has no value in this run', () => {
    const { argv, files } = launch('custom', '1', { custom });
    expect(argv.slice(argv.indexOf('--') + 1)).toEqual(['/p', '-c', '/run/lab/r/resolver.conf']);
    expect(files['resolver.conf']).toBe('on 172.20.0.3\nta . IN DS 1 8 2 abcd\n');
    const other = launch('custom', '1', { custom }, { hintsFile: '/h', validate: false });
    expect([other.argv.at(-1), other.files['resolver.conf']]).toEqual(['--hints=/h', 'on 172.20.0.3\n']);
  });

  test('repeats a line for each key and each hint, in files and variables too', () => {
    const own = {
      args: [],
      template:
        'ta {{key-tag}},{{algorithm}},{{digest-type}},{{digest}} in {{dir}}\n{{key-flags}} {{public-key}}',
      templates: { 'servers/@': '{{hint-ipv4}}\n{{hint-ipv6}}' },
      env: { ROOTS: '{{hint-ipv4-list}}', LOG: 'all{{debug}}' },
    };
    const { argv, files } = launch(
      'custom',
      '1',
      { custom: own },
      {
        trustAnchor: [RESOLVER.trustAnchor, { ds: '. IN DS 2 13 2 ef', dnskey: '. IN DNSKEY 257 3 13 Zm9v' }],
        ...{ hintsFile: '/h', hintAddresses: ['192.0.2.1', '2001:db8::1', '192.0.2.2'] },
      },
    );
    expect(files['resolver.conf']).toBe(
      'ta 1,8,2,abcd in /run/lab/r\nta 2,13,2,ef in /run/lab/r\n257 AwEAAQ==\n257 Zm9v\n',
    );
    expect(files['servers/@']).toBe('192.0.2.1\n192.0.2.2\n2001:db8::1\n');
    expect(argv.filter((word) => word.includes('='))).toEqual(['ROOTS=192.0.2.1,192.0.2.2']);
  });

  test("a program that always needs hints gets the run's, or else the root's", () => {
    const fields = { custom: { ...custom, hints: 'always' } };
    const { argv, files } = launch('custom', '1', fields);
    expect(argv.at(-1)).toBe('--hints=/run/lab/r/etc/root.hints');
    expect(files['etc/root.hints']).toMatch(/^k.root-servers.net.*193.0.14.129$/m);
    expect(launch('custom', '1', fields, { hintsFile: '/h' }).argv.at(-1)).toBe('--hints=/h');
  });

  test('refuses a condition that the resolver would never meet', () => {
    expect(() => launch('custom', '1', { custom }, { forwardTo: '172.20.0.9' })).toThrow('{{forward-to}}');
  });
});

describe('config: stock', () => {
  const RELEASES = [
    ['bind', '9.18.1'],
    ['unbound', '1.17.1'],
    ['pdns-recursor', '4.8.8'],
    ['knot-resolver', '5.6.0'],
  ];
  const linesOf = (...args) => {
    const { files, argv } = launch(...args);
    return [
      ...Object.entries(files).flatMap(([name, text]) => (name === 'start.pl' ? [] : text.split('\n'))),
      argv.join(' '),
    ];
  };

  test.each(RELEASES)('the departures of %s %s are just the lines that stock lacks', (driver, version) => {
    const stock = linesOf(driver, version, {}, { config: 'stock' });
    const own = linesOf(driver, version, {}, { quickStart: true }).filter(
      (line) => !stock.includes(line) && !line.includes('static-key'),
    );
    const listed = (options) =>
      resolverDriver({ driver })
        .departures({ version }, options)
        .map(({ setting }) => setting);
    const inStock = listed({ config: 'stock' });
    const settings = listed({ quickStart: true }).filter((setting) => !inStock.includes(setting));
    expect(own.filter((line) => !settings.some((setting) => line.includes(setting)))).toEqual([]);
    expect(settings.filter((setting) => !own.some((line) => line.includes(setting)))).toEqual([]);
  });

  test.each(RELEASES)(
    '%s %s can have its validation and its QNAME minimisation turned off',
    (driver, version) => {
      const texts = [{}, { validate: false }, { minimise: false }].map((options) =>
        text(driver, version, {}, { config: 'stock', ...options }),
      );
      expect(new Set(texts).size).toBe(3);
    },
  );
});

test.each([
  ['bind', '9.11.37', false],
  ['bind', '9.14.0', true],
  ['unbound', '1.6.8', false],
  ['unbound', '1.7.0', true],
  ['pdns-recursor', '4.5.12', false],
  ['pdns-recursor', '4.6.0', true],
  ['knot-resolver', '5.3.1', true],
  ['custom', '1', false],
  ['custom', '1', true, { custom: { args: ['--copy={{copy-url}}'], template: '' } }],
])('%s %s keeps a local root: %s', (driver, version, keeps, fields = {}) => {
  const localRoot = { address: '192.0.2.35', url: 'https://192.0.2.35/root.zone', certificateFile: '/c.pem' };
  const build = { driver, version, ...fields };
  expect(resolverDriver(build).localRoot(build) !== undefined).toBe(keeps);
  expect(JSON.stringify(launch(driver, version, fields, { localRoot })).includes('192.0.2.35')).toBe(keeps);
});

test.each([
  ['hickory-dns', '--debug'],
  ['deadwood', 'verbose_level'],
  ['dnsmasq', 'log-queries'],
  ['systemd-resolved', 'SYSTEMD_LOG_LEVEL=debug'],
])('%s has its debug log only when asked', (driver, setting) => {
  const forwardTo = FAMILIES.find(({ name }) => name === driver).forwardsOnly && '172.20.0.9';
  const has = (debug) => JSON.stringify(launch(driver, '1', {}, { debug, forwardTo })).includes(setting);
  expect([has(false), has(true)]).toEqual([false, true]);
});

test('a packaged resolver says which setting of a run it cannot take', () => {
  expect(() => launch('dnscache', '1', {}, { ednsSize: 1400 })).toThrow(
    'an EDNS size, which rootlab cannot give dnscache-1',
  );
});

test('a family that only forwards is refused without a resolver to ask', () => {
  expect(() => launch('dnsmasq', '2.91')).toThrow('dnsmasq-2.91 only forwards');
  expect(text('dnsmasq', '2.91', {}, { forwardTo: '172.20.0.9' })).toContain('server=172.20.0.9');
});
