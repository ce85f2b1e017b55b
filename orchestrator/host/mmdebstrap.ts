import { chmod, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { remove, withTempDir } from '../../common/files.ts';
import { aptSettings, mirrors } from './apt.ts';
import { findProgram } from './find-program.ts';
import { KEYRING, keyringSuiteFor, lacksKey } from './keyring.ts';
import { lastLines, runInProcessGroup } from './process-group.ts';

/** Removes the updates and security archives, which mmdebstrap adds. A security update can be a new release. */
const MAIN_ONLY = `--setup-hook=f="$1/etc/apt/sources.list"; [ ! -f "$f" ] || sed -Ei '/-(updates|security) /d' "$f"`;

/** Unpacks packages and what they depend on. None of their scripts runs, so it needs no root. */
export const extractOnly = (packages: string[]): string[] => [
  ...['--mode=chrootless', '--variant=extract', '--skip=check/chrootless'],
  `--include=${packages}`,
];

interface Bootstrap {
  suite: string;
  /** This is a folder or archive that does not exist yet. */
  target: string;
  /** These are flags such as `--mode`, `--variant` and `--include`. */
  args: string[];
  log: (line: string) => void;
}

const PROGRESS = /^I: (running apt-get update|downloading packages|extracting archives|installing)/;

const cause = (output: string): string =>
  output
    .split('\n')
    .find((line) => line.startsWith('E: '))
    ?.slice(3, 300) ?? lastLines(output, 3);

/**
 * Gives the output of every attempt if all of them fail, and otherwise an empty list. `settings` is a file of apt
 * settings. A `keyring`, alone in its folder, is trusted in place of the host's.
 */
async function tryMirrors(bootstrap: Bootstrap, settings: string, keyring?: string): Promise<string[]> {
  const { suite, target, args, log } = bootstrap;
  const trust = keyring ? [`--keyring=${keyring}`, `--keyring=${dirname(keyring)}`] : [];
  const signedBy = keyring ? '' : `[signed-by=${KEYRING}] `;
  const onLine = (line: string) => {
    if (PROGRESS.test(line)) log(line.slice(3).replace(/\.+$/, ''));
  };
  const failures: string[] = [];
  for await (const mirror of mirrors(suite, failures)) {
    const source = mirror
      ? ['--skip=check/signed-by', suite, target, `deb ${signedBy}${mirror} ${suite} main`]
      : [MAIN_ONLY, suite, target];
    const argv = ['mmdebstrap', `--aptopt=${settings}`, ...trust, ...args, ...source];
    const { ok, output } = await runInProcessGroup(argv, { onLine });
    if (ok) return [];
    failures.push(output);
    await remove(target);
  }
  return failures;
}

/** Adds the keys of an earlier release to the host's. That release is itself verified, as any other is. */
async function tryWithKeysOf(earlier: string, bootstrap: Bootstrap, settings: string): Promise<string[]> {
  bootstrap.log(`this machine's keyring lacks the key, so trying that of Debian ${earlier}`);
  return withTempDir(join(tmpdir(), 'rootlab-keys-'), async (dir) => {
    const [target, keyring] = [join(dir, 'package'), join(dir, 'debian.gpg')];
    const args = extractOnly(['debian-archive-keyring']);
    const failures = await tryMirrorsAndKeys({ suite: earlier, target, args, log: () => {} }, settings);
    if (failures.length > 0) return failures;
    const files = [KEYRING, join(target, 'usr/share/keyrings/debian-archive-keyring.gpg')];
    await writeFile(keyring, await Promise.all(files.map((file) => readFile(file))));
    // apt checks signatures as a user of its own.
    await Promise.all([chmod(dir, 0o755), chmod(keyring, 0o644)]);
    return tryMirrors(bootstrap, settings, keyring);
  });
}

async function tryMirrorsAndKeys(bootstrap: Bootstrap, settings: string): Promise<string[]> {
  const failures = await tryMirrors(bootstrap, settings);
  const earlier = keyringSuiteFor(bootstrap.suite);
  if (!earlier || !failures.some(lacksKey)) return failures;
  const again = await tryWithKeysOf(earlier, bootstrap, settings);
  return again.length > 0 ? [...failures, ...again] : [];
}

/** Runs mmdebstrap with the host's mirror and proxy, and signature checks. Tries each mirror in turn. */
export async function mmdebstrap(bootstrap: Bootstrap): Promise<void> {
  if (!findProgram('mmdebstrap')) throw new Error('mmdebstrap is missing. Run "rootlab setup".');
  const { target } = bootstrap;
  await mkdir(dirname(target), { recursive: true });
  // The settings go in a private file, because a command line would show a proxy's password to everyone.
  await withTempDir(join(dirname(target), 'apt-'), async (dir) => {
    const settings = join(dir, 'apt.conf');
    await writeFile(settings, `${(await aptSettings()).join('\n')}\n`);
    const failures = await tryMirrorsAndKeys(bootstrap, settings);
    if (failures.length > 0) throw new Error([...new Set(failures.map(cause))].join(' Then: '));
    await rm(join(target, 'etc/apt/apt.conf.d/99mmdebstrap')).catch(() => {});
  });
}
