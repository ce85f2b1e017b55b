import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { InputError } from '../../../common/input-error.ts';
import { ROOT_KSKS } from '../../../zones/root-ksks.ts';
import { contentsAfter, familyOfConfig, findSecrets, readWholeConfig } from './read.ts';

const dir = mkdtempSync(join(tmpdir(), 'rootlab-test-'));
afterAll(() => rmSync(dir, { recursive: true }));

function folderWith(files) {
  const root = mkdtempSync(join(dir, 'root-'));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    if (typeof text === 'object') symlinkSync(text.link, join(root, path));
    else writeFileSync(join(root, path), text);
  }
  return root;
}

const tree = folderWith({
  '/program': `${ROOT_KSKS[1].digest}\0/lib/sandbox.lua`,
  '/script': 'exec named',
  '/lib/sandbox.lua': "trust_anchors.add_file('/usr/share/dns/root.key', true)",
  '/usr/share/dns/root.key': '. IN DS 1 8 2 00\n',
  '/etc/conf.d/packaged.conf': 'server:\n  port: 1\n',
});

function read(driver, text, others = {}, program = '/program') {
  const sysroot = folderWith({ '/etc/main': text, ...others });
  const build = { id: driver, driver, version: '9.20.0', tree, program };
  return readWholeConfig(build, { sysroot, source: join(sysroot, '/etc/main'), path: '/etc/main' });
}

const ways = ({ entrances }) =>
  entrances.map(
    ({ view, client, socket }) => `${view ? `${view}: ` : ''}${client} > ${socket.address}:${socket.port}`,
  );

const SAMPLES = [
  ['bind', 'options { };', ['127.0.0.1 > 127.0.0.1:53']],
  [
    'bind',
    '/* { */ options { listen-on port 5353 { 10.0.0.53; };\r\n allow-recursion { !10.0.0.1; 10/8; }; }; # }',
    ['10.0.0.53 > 10.0.0.53:5353'],
  ],
  [
    'bind',
    `acl a { 192.0.2.0/24; }; options { allow-query { any; }; };
     view one { match-clients { a; }; }; view two { match-clients { localhost; }; }; view rest { recursion no; };`,
    ['one: 192.0.2.1 > 127.0.0.1:53', 'two: 127.0.0.1 > 127.0.0.1:53'],
  ],
  ['unbound', 'server:\r\n  port: 5335 # port: 1\r\n', ['127.0.0.1 > 127.0.0.1:5335']],
  [
    'unbound',
    'server: interface: fd00::1 interface: 0.0.0.0@54\naccess-control: 127.0.0.0/8 deny\naccess-control: 10.0.0.0/8 allow',
    ['10.0.0.1 > 0.0.0.0:54'],
  ],
  [
    'pdns-recursor',
    'local-address=::1, 10.0.0.2:5300\nallow-from=10.0.0.0/8,!10.0.0.1',
    ['10.255.255.254 > 10.0.0.2:5300'],
  ],
  ['pdns-recursor', 'incoming:\n  port: 54\nwebservice:\n  port: 8082\n', ['127.0.0.1 > 127.0.0.1:54']],
  [
    'knot-resolver',
    `-- net.listen('10.9.9.9')\nnet.listen('10.0.0.1', 853, { kind = 'tls' })\nnet.listen({ '::1', '10.0.0.2' }, 54)
     view:addr('10.1.0.0/16', policy.all(policy.PASS))`,
    ['10.1.0.1 > 10.0.0.2:54'],
  ],
  ['dnsmasq', 'domain-needed\ninterface=br0\nbind-interfaces', ['127.0.0.1 > 127.0.0.1:53']],
  ['dnsmasq', 'listen-address=::1, 10.0.0.2 # the LAN\n port = 54', ['203.0.113.77 > 10.0.0.2:54']],
];

test.each(SAMPLES)('the client finds its way into a config of %s: %j', (driver, text, expected) => {
  expect(familyOfConfig('main', text.replace(/^\/\*.*?\*\//, ''))).toBe(driver);
  expect(ways(read(driver, text))).toEqual(expected);
});

test.each([
  ['bind', 'options { forwarders { 9.9.9.9; }; };', 'it forwards'],
  ['bind', 'options { recursion no; };', 'it does not recurse'],
  ['bind', 'options { listen-on { none; }; };', 'no IPv4 address'],
  ['bind', 'view signed { match-clients { key k; }; };', 'in the view "signed", its access rules'],
  ['dnsmasq', 'port=0', 'turns its DNS off'],
  ['unbound', 'forward-zone:\n name: "."\n forward-addr: 9.9.9.9', 'it forwards'],
  ['unbound', 'server:\n interface: ens3', 'it listens on ens3'],
  ['pdns-recursor', 'forward-zones-recurse=.=9.9.9.9', 'it forwards'],
  ['pdns-recursor', 'recursor:\n  forward_zones: [{ zone: ., forwarders: [9.9.9.9] }]', 'it forwards'],
  ['knot-resolver', "policy.add(policy.all(policy.TLS_FORWARD({{'9.9.9.9'}})))", 'it forwards'],
  ['knot-resolver', "\ndofile('/etc/' .. name)", 'cannot follow the call of dofile in /etc/main, line 2'],
])('the lab says what it cannot test in a config of %s: %j', (driver, text, reason) => {
  expect(read(driver, text)).toMatchObject({ entrances: [], untested: [expect.stringContaining(reason)] });
});

test("dnsmasq's includes are followed, and its upstream servers give way to the lab's", () => {
  const config = read('dnsmasq', 'conf-dir=/etc/d,.bak\nserver=9.9.9.9', {
    '/etc/d/a': 'server=/corp/10.0.0.1\nserver=/#/1.1.1.1',
    '/etc/d/a.bak': 'port=0',
  });
  expect(Object.fromEntries(contentsAfter(config, config.trust('1 8 2 ab')))).toEqual({
    '/etc/main': 'conf-dir=/etc/d,.bak\n#server=9.9.9.9\ntrust-anchor=.,1,8,2,ab\n',
    '/etc/d/a': 'server=/corp/10.0.0.1\n#server=/#/1.1.1.1\n',
  });
});

test('a program whose built-in keys cannot be found is not tested', () => {
  expect(read('bind', 'options { };', {}, '/script').untested[0]).toContain('may be a script');
});

test("the suite lends a missing file, but adds none to the operator's folder", () => {
  const text = 'include: /etc/conf.d/*.conf\ntrust-anchor-file: /usr/share/dns/root.key';
  const { files } = read('unbound', text, {
    '/etc/conf.d/own.conf': { link: '/srv/own' },
    '/srv/own': 'port: 2',
  });
  expect([...files.copies].map(([path, { isPackaged }]) => [path, isPackaged])).toEqual([
    ['/etc/main', false],
    ['/etc/conf.d/own.conf', false],
    ['/usr/share/dns/root.key', true],
  ]);
});

test('an include that is missing or circular is refused, with its line', () => {
  expect(() => read('bind', '\ninclude "/etc/gone";')).toThrow('/etc/main, line 2 names /etc/gone');
  expect(() => read('bind', 'include "/etc/b";', { '/etc/b': 'include "/etc/main";' })).toThrow(
    'in a circle',
  );
});

test.each([
  [
    'unbound',
    'server:\ntrust-anchor: ". DS 1 8 2 AA"',
    'server:\ntrust-anchor: ". DS 2 8 2 BB"\ntrust-anchor: ". DS 1 8 2 AA"\n',
  ],
  [
    'pdns-recursor',
    "dnssec:\n  trustanchors: [{ name: ., dsrecords: ['1 8 2 AA'] }]",
    "dnssec:\n  trustanchors: [{ name: ., dsrecords: ['2 8 2 BB', '1 8 2 AA'] }]\n",
  ],
  [
    'bind',
    'managed-keys { . initial-key 257 3 8 "AA"; };',
    'managed-keys { . initial-ds 2 8 2 "BB"; };\nmanaged-keys { . initial-key 257 3 8 "AA"; };\n',
  ],
])('a key is added to a config of %s in the mode of those that it has', (driver, text, expected) => {
  const config = read(driver, text, { '/etc/managed-keys.bind': 'saved' });
  const contents = contentsAfter(config, config.trust('2 8 2 BB'));
  expect([contents.get('/etc/main'), contents.has('/etc/managed-keys.bind')]).toEqual([expected, false]);
});

test('secrets are found by their settings and by their looks', () => {
  const text =
    'key k { secret "hunter2"; };\n# api-key=letmein\nzone "a" { x c2VjcmV0MTIzNDU2Nzg5MA==; file "/etc/bind/db1"; };';
  expect(findSecrets(read('bind', text))).toEqual(['c2VjcmV0MTIzNDU2Nzg5MA==', 'hunter2', 'letmein']);
});

test('a config with a piece cut out is read, or refused as bad input', () => {
  const property = fc.property(
    fc.constantFrom(...SAMPLES),
    fc.nat(120),
    fc.nat(20),
    ([driver, text], at, length) => {
      try {
        const { entrances, untested } = read(driver, text.slice(0, at) + text.slice(at + length));
        return entrances.length + untested.length > 0;
      } catch (error) {
        return error instanceof InputError;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});
