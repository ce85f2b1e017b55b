import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareZones, fingerprint } from './fingerprint.ts';
import { ROOT, SOA } from './scratch.fixture.ts';
import { parseZone } from './zone-file.ts';

const text = ROOT.join('\n');
const zone = await parseZone(text, 'zone');

test('the fingerprint is the MD5 of the sorted lines', async () => {
  // printf '.\t60\tIN\tNS\ta.\na.\t60\tIN\tA\t192.0.2.1\n' | md5sum
  expect(fingerprint(await parseZone(`${SOA}\nA. 60 A 192.0.2.1\n. 60 NS a.`, 'zone'))).toBe(
    '62f8110278d80f91fa0f607bd05d7574',
  );
});

test('record order, repeats and the letter case of names do not count', async () => {
  const shuffles = fc.shuffledSubarray([...ROOT, ...ROOT], { minLength: 2 * ROOT.length });
  await fc.assert(
    fc.asyncProperty(shuffles, fc.nat(2), async (lines, step) => {
      const shout = (line) => line.replace(/\S+\.(?= |$)|\b[a-f]{64,}/g, (word) => word.toUpperCase());
      const typed = lines.map((line, index) => (index % 3 === step ? shout(line) : line));
      expect(fingerprint(await parseZone(typed.join('\n'), 'zone'))).toBe(fingerprint(zone));
    }),
    { seed: 1, numRuns: 15 },
  );
});

test.each([
  ['nothing', 'com.', 'COM.', true],
  ['soa', 'example. 2023041902', 'example. 2023041903', true],
  ['soa', '. AAAA', '. CCCC', true],
  ['signatures', '. BBBB', '. CCCC', false],
  ['signatures', 'ZONEMD 2023041902', 'ZONEMD 2023041903', false],
  ['data', '192.0.2.1', '192.0.2.2', false],
  ['data', 'com. 172800', 'com. 3600', false],
  ['data', 'AwEAAbF1', 'AwEAAbf1', false],
])('zones differ in %s if %j becomes %j', async (differsIn, from, to, same) => {
  const changed = await parseZone(text.replace(from, to), 'zone');
  expect(compareZones(zone, changed).differsIn).toBe(differsIn);
  expect(fingerprint(changed) === fingerprint(zone)).toBe(same);
});

test('text records count whole, with their letter case', async () => {
  const of = async (data) => fingerprint(await parseZone(`${SOA}\n. 60 TXT "${data}"`, 'zone'));
  expect(new Set(await Promise.all(['a;{b', 'a;{c', 'A;{b', 'a\tb', 'a\tc'].map(of))).size).toBe(5);
});
