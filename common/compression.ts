import { createGunzip } from 'node:zlib';

/** `magic` matches the start of a file in hexadecimal. Each format but gzip is read by the program of its name. */
export const COMPRESSIONS = {
  gzip: { magic: /^1f8b/ },
  // The second number is that of the older .lzma format. With more threads, xz may take a quarter of all memory.
  xz: { magic: /^(fd377a585a00|5d0000)/, debianPackage: 'xz-utils', flags: ['--threads=1'] },
  // The second number starts the skippable frame of pzstd. The flag admits the large windows of `zstd --long`.
  zstd: { magic: /^(28b52ffd|5.2a4d18)/, debianPackage: 'zstd', flags: ['--memory=2048MB'] },
  bzip2: { magic: /^425a683[1-9](314159|177245)/, debianPackage: 'bzip2', flags: [] },
  lz4: { magic: /^(04224d18|02214c18)/, debianPackage: 'lz4', flags: [] },
};

export type Compression = keyof typeof COMPRESSIONS;

/** The length of the longest magic number. */
export const MAGIC_BYTES = 7;

export function compressionOf(head: Buffer): Compression | undefined {
  const hex = head.toString('hex', 0, MAGIC_BYTES);
  return (Object.keys(COMPRESSIONS) as Compression[]).find((name) => COMPRESSIONS[name].magic.test(hex));
}

/** Gives all that it can of the data, and only then throws `DamagedData`. */
export type Decompress = (compression: Compression, chunks: AsyncIterable<Buffer>) => AsyncIterable<Buffer>;

/** Compressed data breaks off, or fails its checks. */
export class DamagedData extends Error {}

const GZIP_CHUNK = 64 * 1024;
/** Gzip data can grow a thousandfold, and a step's output is held in memory. */
const GZIP_STEP = 16 * 1024;

/** Unlike a pipeline, this gives all that came before an error, and only then throws. */
export async function* gunzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const unzipped: Buffer[] = [];
  let failure: Error | undefined;
  let wake = () => {};
  const zlib = createGunzip({ chunkSize: GZIP_CHUNK })
    .on('data', (chunk) => unzipped.push(chunk))
    .on('error', (error) => {
      failure = new DamagedData(error.message);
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
