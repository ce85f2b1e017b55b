import { createReadStream } from 'node:fs';
import { createGunzip } from 'node:zlib';
import { InputError } from '../input-error.ts';
import type { Tally } from './tally.ts';

export const STANDARD_INPUT = '-';
const CHUNK = 64 * 1024;
/** Gzip data can grow a thousandfold, and a step's output is held in memory. */
const GZIP_STEP = 16 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export const sourceName = (path: string): string => (path === STANDARD_INPUT ? 'Standard input' : path);

/** The bytes of a file or of standard input, unzipped if need be. */
export async function* readChunks(path: string, tally: Tally): AsyncGenerator<Buffer> {
  const input = path === STANDARD_INPUT ? process.stdin : createReadStream(path, { highWaterMark: CHUNK });
  let empty = true;
  try {
    const chunks: AsyncIterableIterator<Buffer> = input[Symbol.asyncIterator]();
    const first = await chunks.next();
    if (first.done) return;
    const all = (async function* () {
      yield first.value;
      yield* chunks;
    })();
    // No capture starts with gzip's first byte.
    for await (const chunk of first.value[0] === 0x1f ? gunzip(all) : all) {
      empty = false;
      yield chunk;
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (!code.startsWith('Z_')) throw new InputError(`Cannot read ${path}: ${CAUSES[code] ?? message}.`);
    if (empty)
      throw new InputError(`${sourceName(path)} is not a capture: its gzip data is truncated or damaged.`);
    tally.note(`The gzip data is truncated or damaged: ${message}.`);
  } finally {
    input.destroy();
  }
}

/** Unlike a pipeline, this gives all that came before an error, and only then throws. */
async function* gunzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const unzipped: Buffer[] = [];
  let failure: Error | undefined;
  let wake = () => {};
  const zlib = createGunzip({ chunkSize: CHUNK })
    .on('data', (chunk) => unzipped.push(chunk))
    .on('error', (error) => {
      failure = error;
    })
    .on('close', () => wake());

  async function* feed(bytes: Buffer | null): AsyncGenerator<Buffer> {
    if (!zlib.closed) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        if (bytes) zlib.write(bytes, (error) => error || resolve());
        else zlib.end();
      });
    }
    yield* unzipped.splice(0);
    if (failure) throw failure;
  }

  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += GZIP_STEP) yield* feed(chunk.subarray(at, at + GZIP_STEP));
  }
  yield* feed(null);
}
