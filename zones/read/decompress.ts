import { Readable } from 'node:stream';
import { compressionOf, DamagedData } from '../../common/compression.ts';
import { decompress } from '../../common/decompress.ts';
import { InputError } from '../../common/input-error.ts';

const ARCHIVES: Record<string, string> = { '504b0304': 'zip', '377abcaf': '7z' };

/** Gives uncompressed bytes back as they are, and gives nothing if the result is longer than `limit`. */
export async function decompressFile(input: Buffer, path: string, limit: number) {
  const archive = ARCHIVES[input.toString('hex', 0, 4)];
  if (archive) throw new InputError(`${path} is a ${archive} archive. Unpack it first.`);
  const compression = compressionOf(input);
  if (!compression) return input;
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of decompress(compression, Readable.from([input]))) {
      length += chunk.length;
      if (length > limit) return undefined;
      chunks.push(chunk);
    }
  } catch (error) {
    throw new InputError(
      error instanceof DamagedData
        ? `${path} was cut short or is damaged: ${compression} cannot unpack it.`
        : `Cannot read ${path}: ${(error as Error).message}.`,
    );
  }
  return Buffer.concat(chunks);
}
