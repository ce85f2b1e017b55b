// Node.js 20 has only gzip. The other formats' own programs check every checksum, read joined and parallel
// streams, and work on another core. Of the npm packages for these formats, the maintained binding for xz
// needs Node.js 22, and those in plain JavaScript would share the reader's core.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pipeline } from 'node:stream/promises';
import { COMPRESSIONS, DamagedData, type Decompress, gunzip } from './compression.ts';

const MAX_STDERR = 2000;

/** Gives the program's first line, without its own name and that of its input. */
function firstError(stderr: string): string | undefined {
  const line = stderr.split('\n').find((text) => text.trim() !== '');
  return line?.replace(/^(\w+: )?(\S*stdin\S* ?: )?/, '').replace(/[\s.,;!]+$/, '');
}

/** This may start a process, so analysis/ takes it as an option and does not import it. */
export const decompress: Decompress = async function* (compression, chunks) {
  if (compression === 'gzip') return yield* gunzip(chunks);
  const { debianPackage, flags } = COMPRESSIONS[compression];
  const child = spawn(compression, ['-dc', ...flags]);
  await once(child, 'spawn').catch(({ code }: NodeJS.ErrnoException) => {
    const cause =
      code === 'ENOENT' ? `is not installed (apt install ${debianPackage})` : `does not start (${code})`;
    throw new Error(`it is compressed with ${compression}, and that program ${cause}`);
  });
  const closed = once(child, 'close');
  let stderr = '';
  child.stderr.on('data', (text) => {
    if (stderr.length < MAX_STDERR) stderr += text;
  });
  let readError: unknown;
  async function* input() {
    try {
      yield* chunks;
    } catch (error) {
      readError = error;
    }
  }
  // A program that stops reading says why by its exit code.
  pipeline(input, child.stdin).catch(() => {});
  try {
    yield* child.stdout;
    const [code, signal] = await closed;
    if (readError) throw readError;
    if (signal) throw new Error(`${compression} was ended by ${signal}`);
    // bzip2 exits with 0 when it leaves the end of its input unread, but it prints a warning.
    if (code !== 0 || stderr !== '') throw new DamagedData(firstError(stderr) ?? `exit code ${code}`);
  } finally {
    child.kill();
  }
};
