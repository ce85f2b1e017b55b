import { truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { defineScheme, SCHEMES } from './scheme.ts';
import { badInput, ROOT, SOA, scratch } from './scratch.fixture.ts';
import { checkSchemeFits, loadRootSource } from './source.ts';

const { dir, save } = scratch();
const text = `${ROOT.join('\n')}\n`;
const DIG = '\n; <<>> DiG 9.18.24 <<>> @192.0.2.53 . AXFR\n; (1 server found)\n;; global options: +cmd\n';
const TSIG = 'key.\t\t0\tANY\tTSIG\thmac-sha256. 1700000000 300 32 AAAA 1 NOERROR 0\n';

test('a source loses its DNSSEC records and ZONEMD, and keeps its DS records', async () => {
  const { id, records } = await loadRootSource(save(text));
  expect(id).toMatch(/^2023041902-[0-9a-f]{8}$/);
  expect([...new Set(records.map(({ type }) => type))].sort()).toEqual(['A', 'AAAA', 'DS', 'NS', 'SOA']);
});

test.each(
  Object.entries({
    'a BOM and CRLF': `\ufeff${text.replaceAll('\n', '\r\n')}`,
    'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'big-endian UTF-16 without a BOM': Buffer.from(text, 'utf16le').swap16(),
    'a Latin-1 comment': Buffer.from(`; caf\xe9 (\n${text}`, 'latin1'),
    'upper case and another order': ROOT.toReversed().join('\n').toUpperCase(),
    'directives and relative names': `$ORIGIN .\n$TTL 172800\n${text.replace('com. 172800 IN NS', 'com NS').replace(/^\. (.*example\.) (.*)/, '@ $1 (\n$2 ; timers\n)')}`,
    "dig's output of a signed transfer": `${DIG}${text}${SOA}\n${TSIG};; XFR size: 19 records\n`,
  }),
)('with %s it is the same source', async (_, content) => {
  const { id, records } = await loadRootSource(save(content));
  expect(await loadRootSource(save(text))).toMatchObject({ id, records });
});

test('a source keeps the id that release 0.1.0 gave it', async () => {
  const idOf = async (content) => (await loadRootSource(save(content))).id;
  expect(await idOf(text)).toBe('2023041902-2f77dcc9');
  // BIND would give both records of net. one TTL, and would load neither of the zones after that.
  expect(await idOf(text.replace('172800 IN NS only', '60 IN NS only'))).toBe('2023041902-cc26c4ab');
  expect(await idOf(`${SOA}\ncom. 60 NS a.gtld-servers.net.\n`)).toBe('2023041902-220b6e91');
  expect(await idOf(`${SOA}\n. 60 NS a.\n`)).toBe('2023041902-02cf9945');
});

test('other data under the same serial is another source', async () => {
  const other = await loadRootSource(save(text.replace('192.0.2.1', '192.0.2.2')));
  expect(other.id).not.toBe((await loadRootSource(save(text))).id);
});

test.each([
  ['', /no SOA/],
  ['<html>Not found</html>', /not a zone file/],
  [text.replace('192.0.2.1', '192.0.2'), /near line 15/],
  [`${DIG}${text}`, /cut short/],
  [`${DIG}; Transfer failed.\n`, /transfer failed/],
  [`${SOA}\nx. TXT (")" ; )\n${text}`, /parentheses/],
  [`${text}x. 60 CH TXT x`, /near line 19, class 'CH'/],
  [`${text}x. 60 DS 1 8 2 abcd`, /line 19, .*unexpected end/],
  [`${text}org${SOA}`, /line 19, SOA record not at top/],
  [`${text}x. 60 DS 70000 8 2 ${'ab'.repeat(32)}\n`, /line 19, .*out of range/],
  [`${text}x. 60 DNSKEY 256 3 8 [key id = 1]\n`, /without \+nocrypto/],
  [` ${text}`, /line 1, a record starts with a blank/],
  ['-\n  type: MESSAGE\n', /without \+json or \+yaml/],
  ['PK\x03\x04', /zip archive/],
  [`${text}\0\0\0`, /binary data/],
  [`${text}${'x'.repeat(400_000)}`, /line 19 is longer than any record/],
  [`${text}$GENERATE 1-2000000000 t$ NS a.\n`, /limit of 500,000 records/],
  [`${text}"$generate" 1-400000 t$ TXT \${0,250}\n`, /limit of 32 MB/],
  [`org${SOA}`, /the zone org. and not a root zone/],
  [`${SOA}\n${text.replace('2023041902', '2023041903')}`, /two different SOA/],
])('bad file %# is refused with the cause', async (content, message) => {
  await expect(loadRootSource(save(content))).rejects.toMatchObject(badInput(message));
});

test('a missing file, a folder and a huge file are refused', async () => {
  const huge = save('');
  truncateSync(huge, 2 ** 30);
  await expect(loadRootSource(`${dir}/none`)).rejects.toMatchObject(badInput(/no such file/));
  await expect(loadRootSource(dir)).rejects.toMatchObject(badInput(/is a folder/));
  await expect(loadRootSource(huge)).rejects.toMatchObject(badInput(/limit of 32 MB/));
});

test('a scheme may not take a top-level label that is delegated', async () => {
  const [real, compact] = [await loadRootSource(save(text)), await loadRootSource(undefined)];
  const check = (source, definition) => () => checkSchemeFits(defineScheme('own', definition, []), source);
  const taken = (label) => expect.objectContaining(badInput(`${label}. is already delegated`));
  expect(check(real, { names: '{letter}.com.', zone: '.' })).toThrow(taken('com'));
  expect(check(real, { names: '{letter}.ns.arpa.', zone: 'ns.arpa.' })).toThrow(taken('arpa'));
  expect(check(real, { names: 'ns.net.', zone: 'net.' })).toThrow(taken('net'));
  expect(check(compact, { names: '{letter}.root-servers.net.', zone: '.' })).toThrow(taken('net'));
  expect(check(compact, { names: '{letter}.com.', zone: '.' })).not.toThrow();
  expect(check(real, { names: '{letter}.ns.arpa.', zone: 'ns.arpa.', parent: 'arpa' })).not.toThrow();
  for (const scheme of SCHEMES) expect(() => checkSchemeFits(scheme, real)).not.toThrow();
});
