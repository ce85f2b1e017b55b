import { execa } from 'execa';
import { InputError } from '../../common/input-error.ts';

/** `magic` is the start of such a file, in hex. Those with a `package` are unpacked by the tool of their name. */
const FORMATS = [
  { name: 'gzip', magic: /^1f8b/, package: 'gzip' },
  { name: 'xz', magic: /^fd377a585a00/, package: 'xz-utils' },
  { name: 'zstd', magic: /^(28b52ffd|5.2a4d18)/, package: 'zstd' },
  { name: 'bzip2', magic: /^425a683[1-9](314159|177245)/, package: 'bzip2' },
  { name: 'lz4', magic: /^04224d18/, package: 'lz4' },
  { name: 'zip', magic: /^504b0304/ },
  { name: '7z', magic: /^377abcaf271c/ },
];

/** Gives other bytes back as they are, and nothing if the result is longer than `limit`. */
export async function decompress(input: Buffer, path: string, limit: number): Promise<Buffer | undefined> {
  const format = FORMATS.find(({ magic }) => magic.test(input.toString('hex', 0, 8)));
  if (!format) return input;
  const { name } = format;
  if (!format.package) throw new InputError(`${path} is a ${name} archive. Unpack it first.`);
  const tool = execa(name, ['-dc'], { input, encoding: 'buffer', buffer: false, reject: false });
  const chunks: Uint8Array[] = [];
  let length = 0;
  tool.stdout.on('data', (chunk: Uint8Array) => {
    length += chunk.length;
    if (length > limit) tool.kill();
    else chunks.push(chunk);
  });
  const result = await tool;
  if (length > limit) return undefined;
  if (result.code === 'ENOENT')
    throw new InputError(
      `${path} is compressed with ${name}. Install the package ${format.package}, or unpack it.`,
    );
  if (result.failed) throw new InputError(`${path} was cut short or is damaged: ${name} cannot unpack it.`);
  return Buffer.concat(chunks);
}
