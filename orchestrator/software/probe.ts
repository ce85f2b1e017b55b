import { join } from 'node:path';
import { execa } from 'execa';
import { digest, sha256OfFile } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import type { Build } from './build.ts';
import type { Family } from './drivers/family.ts';
import { OFFLINE, sandboxed } from './sandbox.ts';

const PROBE_TIMEOUT_MS = 30_000;

type Executable = Pick<Build, 'tree' | 'program' | 'env'>;

/** Gives what a command prints under a build's tree. It has no network: a resolver may mistake a flag and start. */
export async function outputOf(
  executable: Executable,
  argv: string[],
  timeout = PROBE_TIMEOUT_MS,
): Promise<string> {
  const [launcher = '', ...args] = [...OFFLINE, ...sandboxed(executable, { dir: '/', share: [] }, argv)];
  const { all, shortMessage } = await execa(launcher, args, {
    all: true,
    reject: false,
    stdin: 'ignore',
    timeout,
    killSignal: 'SIGKILL',
  });
  if (all === undefined || all.startsWith('unshare: ') || /^env: .*bwrap/.test(all)) {
    throw new Error(`Cannot start a sandbox (${all?.trim() ?? shortMessage}). Run "rootlab doctor".`);
  }
  return all;
}

async function askVersion({ name, version }: Family, executable: Executable): Promise<string | undefined> {
  if (!version) return undefined;
  const { program } = executable;
  const output = await outputOf(executable, [program, version.flag]);
  const found = version.pattern.exec(output)?.[1];
  if (found) return found;
  const firstLine = output.trim().split('\n')[0]?.slice(0, 200) || 'nothing';
  throw new InputError(`"${program} ${version.flag}" gave no version of ${name}. It said: ${firstLine}`);
}

/** Reads a program's identity from the binary itself. One that cannot tell its version has its package's. */
export async function probe(
  family: Family,
  executable: Executable,
  origin: string,
  packageVersion = 'unknown',
): Promise<Build> {
  const { tree, program } = executable;
  const version = (await askVersion(family, executable)) ?? packageVersion;
  const id = `${family.name}-${version}`;
  const fingerprint = digest([version, await sha256OfFile(join(tree, program))]);
  return { id, driver: family.name, version, origin, fingerprint, ...executable };
}
