import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { aptSettings, hostMirrors } from './apt.ts';
import { findProgram } from './find-program.ts';
import { lastLines, tethered } from './tethered.ts';

export const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

/** Left to itself mmdebstrap adds these, and a security update can be a whole new release. */
const MAIN_ONLY = `--setup-hook=f="$1/etc/apt/sources.list"; [ ! -f "$f" ] || sed -Ei '/-(updates|security) /d' "$f"`;

export interface Bootstrap {
  suite: string;
  /** A folder or archive that does not exist yet. */
  target: string;
  /** Such as `--mode`, `--variant` and `--include`. */
  args: string[];
  log: (line: string) => void;
}

/** `undefined` stands for mmdebstrap's own default. */
async function mirrors(suite: string): Promise<(string | undefined)[]> {
  const chosen = process.env.ROOTLAB_MIRROR?.split(/\s+/).filter(Boolean);
  return chosen?.length ? chosen : [...(await hostMirrors(suite)), undefined];
}

const cause = (output: string): string =>
  output
    .split('\n')
    .find((line) => line.startsWith('E: '))
    ?.slice(3, 300) ?? lastLines(output, 3);

async function attempt({ suite, target, args, log }: Bootstrap, settings: string, mirror?: string) {
  const source = mirror
    ? ['--skip=check/signed-by', suite, target, `deb [signed-by=${KEYRING}] ${mirror} ${suite} main`]
    : [MAIN_ONLY, suite, target];
  const onLine = (line: string) => {
    const step = /^I: (running apt-get update|downloading packages|extracting archives|installing)/.exec(
      line,
    );
    if (step) log(line.slice(3).replace(/\.+$/, ''));
  };
  return tethered(['mmdebstrap', `--aptopt=${settings}`, ...args, ...source], { onLine });
}

/** Runs mmdebstrap with the host's mirror and proxy, and signature checks. Tries each mirror in turn. */
export async function mmdebstrap(bootstrap: Bootstrap): Promise<void> {
  if (!findProgram('mmdebstrap')) throw new Error('mmdebstrap is missing. Run "rootlab setup".');
  const { suite, target } = bootstrap;
  await mkdir(dirname(target), { recursive: true });
  // In a private file, because a command line would show a proxy's password to everyone.
  const scratch = await mkdtemp(join(dirname(target), 'apt-'));
  const settings = join(scratch, 'apt.conf');
  const causes: string[] = [];
  try {
    await writeFile(settings, `${(await aptSettings()).join('\n')}\n`);
    for (const mirror of await mirrors(suite)) {
      const { ok, output } = await attempt(bootstrap, settings, mirror);
      if (ok) return await rm(join(target, 'etc/apt/apt.conf.d/99mmdebstrap')).catch(() => {});
      causes.push(cause(output));
      await rm(target, { recursive: true, force: true, maxRetries: 3 });
    }
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
  throw new Error([...new Set(causes)].join(' Then: '));
}
