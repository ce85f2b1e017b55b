import { join } from 'node:path';
import { execa } from 'execa';
import { digest, sha256OfFile } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import type { Build } from './build.ts';
import type { Family } from './drivers/family.ts';
import { OFFLINE, sandboxed } from './sandbox.ts';

const PROBE_TIMEOUT_MS = 30_000;

type Located = Pick<Build, 'tree' | 'program' | 'env'>;

/** What a command prints under a build's tree. It has no network: a resolver may mistake a flag and start. */
export async function outputOf(
  located: Located,
  argv: string[],
  timeout = PROBE_TIMEOUT_MS,
): Promise<string> {
  const [launcher = '', ...args] = [...OFFLINE, ...sandboxed(located, { dir: '/', share: [] }, argv)];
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

async function readVersion(family: Family, located: Located): Promise<string> {
  const output = await outputOf(located, [located.program, family.version.flag]);
  const version = family.version.pattern.exec(output)?.[1];
  if (version) return version;
  const said = output.trim().split('\n')[0]?.slice(0, 200) || 'nothing';
  throw new InputError(
    `"${located.program} ${family.version.flag}" gave no version of ${family.name}. It said: ${said}`,
  );
}

/** Reads a program's identity from the binary itself. */
export async function probe(family: Family, located: Located, origin: string): Promise<Build> {
  const version = await readVersion(family, located);
  const fingerprint = digest([version, await sha256OfFile(join(located.tree, located.program))]);
  return { id: `${family.name}-${version}`, driver: family.name, version, origin, fingerprint, ...located };
}
