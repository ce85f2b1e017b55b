import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { compressionOf, DamagedData } from '../../common/compression.ts';
import { decompress } from '../../common/decompress.ts';
import { InputError } from '../../common/input-error.ts';

/** This is about fifteen times the size of the signed root zone. */
export const MAX_BYTES = 32 * 2 ** 20;

export const overLimit = (what: string): InputError =>
  new InputError(`${what} is over the limit of ${MAX_BYTES / 2 ** 20} MB for a zone file.`);

const READ_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};

const ARCHIVES: Record<string, string> = { '504b0304': 'zip', '377abcaf': '7z' };

/** Gives uncompressed bytes back as they are, and gives nothing if the result is over the limit. */
async function decompressFile(input: Buffer, path: string) {
  const archive = ARCHIVES[input.toString('hex', 0, 4)];
  if (archive) throw new InputError(`${path} is a ${archive} archive. Unpack it first.`);
  const compression = compressionOf(input);
  if (!compression) return input;
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of decompress(compression, Readable.from([input]))) {
      length += chunk.length;
      if (length > MAX_BYTES) return undefined;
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

/** Zone files are bytes, not Unicode: one character for each keeps whatever is not ASCII as it is. */
function decode(bytes: Buffer): string {
  const marked = (first: number, second: number) => bytes[0] === first && bytes[1] === second;
  const little = marked(0xff, 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const big = marked(0xfe, 0xff) || (bytes[0] === 0 && bytes[1] !== 0);
  const plain =
    little || big ? Buffer.from(new TextDecoder(big ? 'utf-16be' : 'utf-16le').decode(bytes)) : bytes;
  return plain.toString('latin1').replace(/\r\n?/g, '\n');
}

/** Gives a file's text, unpacked if need be. */
export async function readText(path: string): Promise<string> {
  const stored = await buffer(createReadStream(path, { end: MAX_BYTES })).catch(
    (error: NodeJS.ErrnoException) => {
      throw new InputError(`Cannot read ${path}: ${READ_FAULTS[error.code ?? ''] ?? error.message}.`);
    },
  );
  const bytes = stored.length > MAX_BYTES ? undefined : await decompressFile(stored, path);
  if (!bytes) throw overLimit(path);
  return decode(bytes);
}
