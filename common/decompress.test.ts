import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join as joinPath } from 'node:path';
import fc from 'fast-check';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { buildPcap, join, query } from '../analysis/capture/build.fixture.ts';
import { loadCapture } from '../analysis/capture/read.ts';
import { decompress } from './decompress.ts';

const dir = mkdtempSync(joinPath(tmpdir(), 'rootlab-compressed-'));
afterAll(() => rmSync(dir, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

const queries = (count) =>
  buildPcap(
    Array.from({ length: count }, (_, id) => ({
      from: '192.0.2.1',
      to: '192.0.2.53',
      dns: query(`n${id}`, 'A', { id }),
    })),
  );
const [SMALL, LARGE] = [queries(20), queries(5000)];
const compress = ([program, ...options], input) =>
  execFileSync(program, ['-c', ...options], { input, stdio: 'pipe' });

/** The name says nothing of the kind. */
function read(bytes) {
  writeFileSync(joinPath(dir, 'capture.pcap'), bytes);
  return loadCapture(joinPath(dir, 'capture.pcap'), { decompress });
}
const ids = ({ messages }) => messages.map(({ id }) => id);
const upTo = (count) => Array.from({ length: count }, (_, id) => id);

// These options make blocks small, so that half a file holds whole ones.
describe.each([
  ['xz', '-0'],
  ['zstd', '-1'],
  ['bzip2', '-1'],
  ['lz4', '-B4'],
])('%s', (...command) => {
  const [program] = command;
  const [small, large] = [SMALL, LARGE].map((file) => compress(command, file));

  test('is told by its content, and joined files are all read', async () => {
    const capture = await read(join(large, small));
    expect([capture.messages.length, capture.warnings]).toEqual([5020, []]);
  });

  test('gives what came before a break, and a warning', async () => {
    const capture = await read(large.subarray(0, 0.8 * large.length));
    expect(capture.messages.length).toBeGreaterThan(1000);
    expect(ids(capture)).toEqual(upTo(capture.messages.length));
    expect(capture.warnings[0]).toMatch(
      new RegExp(`^The ${program} data is truncated or damaged: \\w.*\\w.?\\.$`),
    );
  });

  test('is bad input if it breaks at once', async () => {
    await expect(read(small.subarray(0, 10))).rejects.toMatchObject({
      badInput: true,
      message: expect.stringContaining(`its ${program} data is truncated`),
    });
  });

  test('does not hide that more follows it', async () => {
    expect((await read(join(small, SMALL))).warnings).toEqual([
      expect.stringContaining(`The ${program} data`),
    ]);
  });

  test('names its package if the program is missing', async () => {
    vi.stubEnv('PATH', dir);
    await expect(read(small)).rejects.toMatchObject({
      badInput: true,
      message: expect.stringContaining(`not installed (apt install ${program}`),
    });
  });

  test('is never damaged in silence', async () => {
    const property = fc.asyncProperty(
      fc.nat(small.length - 1),
      fc.integer({ min: 1, max: 255 }),
      async (at, bits) => {
        const bytes = Buffer.from(small);
        bytes[at] ^= bits;
        const capture = await read(bytes).catch((error) => (error.badInput ? null : Promise.reject(error)));
        if (capture?.warnings.length === 0) expect(ids(capture)).toEqual(upTo(20));
      },
    );
    await fc.assert(property, { seed: 53, numRuns: 25 });
  });
});

test.each([
  ['xz', '--format=lzma'],
  ['zstd', '--long=28'],
  ['pzstd', '-q'],
  ['lz4', '-l'],
])('%s %s is read too', async (...command) => {
  expect(ids(await read(compress(command, SMALL)))).toEqual(upTo(20));
});

test('a program that is killed is not taken for damage', async () => {
  const bytes = compress(['xz'], SMALL);
  writeFileSync(joinPath(dir, 'xz'), '#!/bin/sh\nkill -KILL $$\n', { mode: 0o755 });
  vi.stubEnv('PATH', dir);
  await expect(read(bytes)).rejects.toThrow('xz was ended by SIGKILL');
});

test('an input that cannot be read on is not taken for damage', async () => {
  async function* failing() {
    yield compress(['zstd'], SMALL);
    throw new Error('the disk failed');
  }
  const drain = async () => {
    for await (const _chunk of decompress('zstd', failing()));
  };
  await expect(drain()).rejects.toThrow('the disk failed');
});
