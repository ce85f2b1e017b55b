import dns from 'dns-packet';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readQueryLines } from './query-lines.ts';

const HEADER = Buffer.from('000000000001000000000000', 'hex');

/** Reads the bytes in chunks of this size, and gives texts such as `example.com A`. */
async function read(bytes, size = 1000) {
  const [all, questions] = [Buffer.from(bytes), []];
  async function* chunks() {
    for (let at = 0; at < all.length; at += size) yield all.subarray(at, at + size);
  }
  await readQueryLines('q.txt', chunks(), (question) => questions.push(question));
  return questions.map((question) => {
    const [{ name, type }] = dns.decode(Buffer.concat([HEADER, Buffer.from(question, 'latin1')])).questions;
    return `${name} ${type}`;
  });
}

test('a query file reads as people save it', async () => {
  const text =
    '\ufeffsep=;\r\n; a comment\r\n\r\nexample.com a\r\n  example.org.\tIN\tAAAA # more\r\nexample.net\r\n"a.example","MX"\r\nb.example;TXT\r\n. NS\r\nbücher.example\r\nx\\032y.example TYPE1';
  const questions = [
    ...['example.com A', 'example.org AAAA', 'example.net A', 'a.example MX', 'b.example TXT', '. NS'],
    ...['xn--bcher-kva.example A', 'x y.example A'],
  ];
  expect(await read(text)).toEqual(questions);
  expect(await read(Buffer.from(text, 'utf16le'), 7)).toEqual(questions);
});

test.each([
  ['a.example AAA', '"AAA" is no record type'],
  ['a..example A', '"a..example" is no domain name'],
  [`${'a'.repeat(64)}.example`, 'is no domain name'],
  [`${'abcdefg.'.repeat(32)} A`, 'is no domain name'],
  ['a\\999.example', 'is no domain name'],
  ['a.example A 192.0.2.1', 'expected a name and a type'],
  ['a.example AXFR', 'a client cannot ask for the type AXFR'],
  ['x'.repeat(70_000), 'this line has no end'],
])('a bad line is refused with its number: %#', async (line, message) => {
  const refusal = await read(`good.example\r\n\r\n${line}\r\n`).catch((error) => error);
  expect(refusal.message).toMatch(/^q\.txt:3: /);
  expect(refusal.message).toContain(message);
});

const name = fc.array(fc.stringMatching(/^[a-z0-9_-]{1,20}$/), { minLength: 1, maxLength: 5 });
const line = fc
  .tuple(name, fc.constantFrom('A', 'AAAA', 'MX'))
  .map(([labels, type]) => `${labels.join('.')} ${type}`);

test('line ends and the size of chunks change nothing', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(line),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.integer({ min: 2, max: 99 }),
      async (lines, end, size) => {
        expect(await read(lines.join(end), size)).toEqual(lines);
        await expect(read([...lines, '..'].join(end), size)).rejects.toThrow(`q.txt:${lines.length + 1}: `);
      },
    ),
    { seed: 1 },
  ));

test('any bytes give questions or an error that names a line', () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array({ maxLength: 60 }), async (bytes) => {
      const outcome = await read(bytes).catch((error) => error);
      expect(Array.isArray(outcome) || /^q\.txt:\d+: /.test(outcome.message)).toBe(true);
    }),
    { seed: 1, numRuns: 500 },
  ));
