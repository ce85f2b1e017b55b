import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { InputError } from '../input-error.ts';
import type { Tally } from './tally.ts';

export const STANDARD_INPUT = '-';
const CHUNK = 64 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export const sourceName = (path: string): string => (path === STANDARD_INPUT ? 'Standard input' : path);

/** The bytes of a file or of standard input, unzipped if need be. */
export async function* readChunks(path: string, tally: Tally): AsyncGenerator<Buffer> {
  const input = path === STANDARD_INPUT ? process.stdin : createReadStream(path, { highWaterMark: CHUNK });
  try {
    const chunks: AsyncIterableIterator<Buffer> = input[Symbol.asyncIterator]();
    const first = await chunks.next();
    if (first.done) return;
    const all = (async function* () {
      yield first.value;
      yield* chunks;
    })();
    // No capture starts with gzip's first byte.
    yield* first.value[0] === 0x1f ? gunzip(all) : all;
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (!code.startsWith('Z_')) throw new InputError(`Cannot read ${path}: ${CAUSES[code] ?? message}.`);
    tally.note(`The gzip data is truncated or damaged: ${message}.`);
  } finally {
    input.destroy();
  }
}

function gunzip(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  // With this flush, a file that breaks off still gives all that it holds.
  const output = createGunzip({ chunkSize: CHUNK, finishFlush: constants.Z_SYNC_FLUSH });
  return Readable.from(chunks, { objectMode: false })
    .on('error', (error) => output.destroy(error))
    .pipe(output);
}
