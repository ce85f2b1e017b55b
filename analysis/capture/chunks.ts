import { createReadStream } from 'node:fs';
import {
  type Compression,
  compressionOf,
  DamagedData,
  type Decompress,
  gunzip,
  MAGIC_BYTES,
} from '../../common/compression.ts';
import { InputError } from '../../common/input-error.ts';
import type { Tally } from './tally.ts';

export const STANDARD_INPUT = '-';
const CHUNK = 256 * 1024;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export const sourceName = (path: string): string => (path === STANDARD_INPUT ? 'Standard input' : path);

/** Gives the decompressed bytes of a file or of standard input. Without `decompress`, it decompresses only gzip. */
export async function* readChunks(
  path: string,
  tally: Tally,
  decompress?: Decompress,
): AsyncGenerator<Buffer> {
  const input = path === STANDARD_INPUT ? process.stdin : createReadStream(path, { highWaterMark: CHUNK });
  let compression: Compression | undefined;
  let empty = true;
  try {
    const { head, all } = await peek(input[Symbol.asyncIterator]());
    compression = compressionOf(head);
    const chunks =
      compression === 'gzip' ? gunzip(all) : ((compression && decompress?.(compression, all)) ?? all);
    for await (const chunk of chunks) {
      empty = false;
      yield chunk;
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (!(error instanceof DamagedData))
      throw new InputError(
        `Cannot read ${path === STANDARD_INPUT ? 'standard input' : path}: ${CAUSES[code] ?? message}.`,
      );
    const damage = `${compression} data is truncated or damaged: ${message}.`;
    if (empty) throw new InputError(`${sourceName(path)} is not a capture: its ${damage}`);
    tally.note(`The ${damage}`);
  } finally {
    input.destroy();
  }
}

/** A pipe may give its first bytes one at a time. */
async function peek(chunks: AsyncIterableIterator<Buffer>) {
  let head = Buffer.alloc(0);
  while (head.length < MAGIC_BYTES) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all() {
    yield head;
    yield* chunks;
  }
  return { head, all: all() };
}
