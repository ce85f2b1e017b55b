import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { cachePath } from '../paths.ts';

const CHUNK_BYTES = 1 << 18;

const closer = new FinalizationRegistry<number>((file) => closeSync(file));

/** A spool keeps bytes on disk, in a file without a name, which the kernel frees however we end. */
export class Spool {
  length = 0;
  readonly #file: number;

  constructor() {
    // The folder for temporary files is often in memory.
    const path = cachePath(`.spool-${randomUUID()}`);
    mkdirSync(cachePath(), { recursive: true });
    this.#file = openSync(path, 'wx+');
    unlinkSync(path);
    closer.register(this, this.#file);
  }

  append(bytes: Buffer): void {
    writeFileSync(this.#file, bytes);
    this.length += bytes.length;
  }

  *[Symbol.iterator](): Iterator<Buffer> {
    for (let at = 0; at < this.length; at += CHUNK_BYTES) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      yield chunk.subarray(0, readSync(this.#file, chunk, 0, CHUNK_BYTES, at));
    }
  }
}
