import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { fillOnce } from './cache-entry.ts';

let parent = '';
beforeEach(() => {
  parent = mkdtempSync(join(tmpdir(), 'rootlab-test-'));
});
afterEach(() => rmSync(parent, { recursive: true }));

const entry = (...parts) => join(parent, 'entry', ...parts);
const finish = async (dir) => writeFileSync(join(dir, 'done'), '');
const make = (fill, log = () => {}) =>
  fillOnce(entry(), { ready: () => existsSync(entry('done')), fill, log });

test('of two that want an entry, one makes it and the other waits', async () => {
  const log = vi.fn();
  const fill = vi.fn(async (dir) => {
    await vi.waitUntil(() => log.mock.calls.length > 0, { timeout: 60_000 });
    expect(existsSync(entry())).toBe(false);
    await finish(dir);
  });
  await Promise.all([make(fill, log), make(fill, log)]);
  expect(fill).toHaveBeenCalledOnce();
  expect(readdirSync(entry())).toEqual(['done']);
});

test('a failure leaves nothing, and frees the lock', async () => {
  await expect(make((dir) => finish(dir).then(() => Promise.reject(new Error('full'))))).rejects.toThrow(
    'full',
  );
  expect(readdirSync(parent)).toEqual(['.entry.lock']);
  await make(finish);
  expect(existsSync(entry('done'))).toBe(true);
});

test('a damaged entry is replaced', async () => {
  mkdirSync(entry('junk'), { recursive: true });
  await make(finish);
  expect(readdirSync(entry())).toEqual(['done']);
});
