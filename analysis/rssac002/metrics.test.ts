import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { buildCapture, EPOCH, join, opt, query, response } from '../capture/build.fixture.ts';
import { loadTimeFile, parseService, trafficFiles, zoneSizeFile } from './metrics.ts';
import { Sources } from './sources.ts';
import { ServiceTraffic } from './traffic.ts';

const [V4, V6] = ['198.41.0.4', '2001:503:ba3e::2:30'];
const A = { service: 'a.root-servers.net', spec: 'v5' };
const padded = (dns, size) => join(dns, Buffer.alloc(size - dns.length));

function filesOf(sent, heading = A) {
  const traffic = new ServiceTraffic();
  for (const message of buildCapture(sent).messages) traffic.dayAt(message.time).add(message);
  return trafficFiles(heading, traffic);
}
const textOf = (metric, ...args) => filesOf(...args).find(({ path }) => path.includes(metric)).text;
const asked = (from, more) => ({ from, to: from.includes(':') ? V6 : V4, dns: query('.', 'NS'), ...more });
const answered = (to, more) => ({ to, from: to.includes(':') ? V6 : V4, dns: response('.', 'NS'), ...more });
const copies = (count, message) => Array(count).fill(message);

test('traffic-volume tells direction, transport and IP version apart', () => {
  const kinds = [asked, answered].flatMap((make) =>
    [false, true].flatMap((tcp) => ['192.0.2.1', '2001:db8::1'].map((client) => make(client, { tcp }))),
  );
  expect(
    textOf(
      'traffic-volume',
      kinds.flatMap((message, index) => copies(index + 1, message)),
    ),
  ).toBe(`---
version: rssac002v5
service: a.root-servers.net
start-period: '2026-01-15T00:00:00Z'
metric: traffic-volume
dns-udp-queries-received-ipv4: 1
dns-udp-queries-received-ipv6: 2
dns-tcp-queries-received-ipv4: 3
dns-tcp-queries-received-ipv6: 4
dns-udp-responses-sent-ipv4: 5
dns-udp-responses-sent-ipv6: 6
dns-tcp-responses-sent-ipv4: 7
dns-tcp-responses-sent-ipv6: 8
`);
});

test("traffic-sizes has the standard's buckets, without TCP's length prefix", () => {
  const sent = [
    asked('192.0.2.1', { dns: query('.', 'NS', { questions: [] }) }),
    ...[31, 32, 287, 288, 900].map((size) => asked('192.0.2.1', { dns: padded(query('.', 'NS'), size) })),
    ...[4095, 4096, 9000].map((size) =>
      answered('192.0.2.1', { tcp: true, dns: padded(response('.', 'NS'), size) }),
    ),
  ];
  const sizes = parse(textOf('traffic-sizes', sent));
  expect(sizes['udp-request-sizes']).toEqual({ '0-15': 1, '16-31': 1, '32-47': 1, '272-287': 1, '288-': 2 });
  expect(sizes['tcp-response-sizes']).toEqual({ '4080-4095': 1, '4096-': 2 });
  expect([sizes['udp-response-sizes'], sizes['tcp-request-sizes']]).toEqual([{}, {}]);
});

describe('rcode-volume counts extended codes, of responses only', () => {
  const badCookie = response('.', 'NS', { flags: 7, additionals: [opt(1232, false, { extendedRcode: 1 })] });
  const sent = [
    answered('192.0.2.1', { dns: badCookie }),
    ...copies(2, answered('192.0.2.1', { dns: response('x', 'A', { flags: 3 }) })),
    asked('192.0.2.1'),
  ];

  test('version 5', () => {
    expect(textOf('rcode-volume', sent)).toMatch(/\nmetric: rcode-volume\n'3': 2\n'23': 1\n$/);
  });

  test('version 2', () => {
    expect(textOf('rcode-volume', sent, { ...A, spec: 'v2' })).toBe(`---
service: a.root-servers.net
start-period: '2026-01-15T00:00:00Z'
end-period: '2026-01-15T23:59:59Z'
metric: rcode-volume
rcodes:
  3: 2
  23: 1
`);
  });
});

test('unique-sources counts those who ask, and IPv6 also by /64', () => {
  const clients = [
    '192.0.2.1',
    '192.0.2.1',
    '192.0.21.0',
    '2001:db8::1',
    '2001:db8::1',
    '2001:db8::1:0:0:1',
    '2001:db8:0:1::1',
  ];
  expect(
    parse(textOf('unique-sources', [...clients.map((client) => asked(client)), answered('192.0.2.9')])),
  ).toMatchObject({
    'num-sources-ipv4': 2,
    'num-sources-ipv6': 3,
    'num-sources-ipv6-aggregate': 2,
  });
});

test('no two IPv4 addresses count as one', () => {
  const sources = new Sources();
  const bytes = [0, 1, 10, 127, 128, 255];
  for (const a of bytes)
    for (const b of bytes)
      for (const c of bytes) for (const d of bytes) sources.add(4, `${a}.${b}.${c}.${d}`);
  expect(sources.ipv4.size).toBe(6 ** 4);
});

test('each UTC day has its own files', () => {
  const midnight = 17 * 86_400;
  const files = filesOf([midnight - 0.000001, midnight].map((time) => asked('192.0.2.1', { time })));
  expect(files.map(({ path }) => path).filter((path) => path.includes('sources'))).toEqual([
    '2026/01/unique-sources/a-root-20260131-unique-sources.yaml',
    '2026/02/unique-sources/a-root-20260201-unique-sources.yaml',
  ]);
});

test('zone-size and load-time list their values by serial', () => {
  const size = zoneSizeFile({ service: 'root-servers.net', spec: 'v5' }, EPOCH + 5, 7, 1234);
  expect(size.path).toBe('2026/01/zone-size/rzm-20260115-zone-size.yaml');
  expect(parse(size.text).size).toEqual({ 7: 1234 });
  const { text } = loadTimeFile({ ...A, lab: 'One\nline: only' }, EPOCH, 7, 0.01234);
  expect(text).toContain('testbed, not from production. One?line: only\n');
  expect(parse(text).time).toEqual({ 7: 0.012 });
});

test('a service is a host name, in any case', () => {
  expect(parseService('A.Root-Servers.NET.')).toBe('a.root-servers.net');
  for (const bad of ['', 'a', '../a.b', 'a.b: c', 'a.b\n'])
    expect(() => parseService(bad)).toThrow(/host name/);
});
