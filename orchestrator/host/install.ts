import { createInterface } from 'node:readline/promises';
import { execa } from 'execa';
import { count } from '../../common/count.ts';
import { unavailable } from './apt.ts';
import { findProgram, searchPath } from './find-program.ts';
import { isRoot } from './need.ts';

const INSTALL = ['apt-get', 'install', '--yes', '--no-install-recommends'];
const UNATTENDED = ['-qq', '-oDPkg::Lock::Timeout=300', '-oDpkg::Use-Pty=0'];

const onTerminal = (): boolean => Boolean(process.stdin.isTTY && process.stderr.isTTY);

/** Gives the one command that a user can run by hand. */
export function installCommand(packages: string[]): string {
  const sudo = isRoot() ? '' : 'sudo ';
  return `${sudo}apt-get update && ${sudo}${[...INSTALL, ...packages].join(' ')}`;
}

/** Gives the words that make a command run as root, or `undefined` if this user may not. */
async function rootPrefix(): Promise<string[] | undefined> {
  if (isRoot()) return [];
  if (!findProgram('sudo')) return undefined;
  // Only on a terminal can sudo ask for a password.
  const check = onTerminal() ? ['-v'] : ['-n', 'true'];
  const { failed } = await execa('sudo', check, { reject: false, stdin: 'inherit' });
  return failed ? undefined : ['sudo'];
}

async function confirm(): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  const ended = new Promise<string>((resolve) => terminal.once('close', () => resolve('no')));
  const answer = await Promise.race([terminal.question('Install them now? [Y/n] '), ended]);
  terminal.close();
  return /^(y(es)?)?$/i.test(answer.trim());
}

/** Installs those of the packages that apt has. It shows apt's output only on failure. */
export async function installPackages(packages: string[], { yes }: { yes: boolean }): Promise<void> {
  if (!findProgram('apt-get')) {
    throw new Error(`This machine has no apt. Install its own counterparts of: ${packages.join(', ')}`);
  }
  const byHand = `Run this, then "rootlab setup" again:\n  ${installCommand(packages)}`;
  const mayAsk = onTerminal() && !yes && (isRoot() || findProgram('sudo'));
  const prefix = !mayAsk || (await confirm()) ? await rootPrefix() : undefined;
  if (!prefix) throw new Error(`Nothing was installed. ${byHand}`);

  const run = (argv: string[]) => {
    const [command = '', ...args] = [...prefix, 'env', 'DEBIAN_FRONTEND=noninteractive', ...argv];
    return execa(command, args, { reject: false, stdin: 'ignore', all: true, env: { PATH: searchPath() } });
  };
  console.error("Updating apt's package lists");
  const update = await run(['apt-get', 'update', '-qq']);
  // One broken source among the host's makes the update fail, and need not stop the install.
  if (update.failed)
    console.error(`${update.all}\nWarning: the update failed. Going on with the lists that apt has.`);
  // apt would install nothing if it lacked one.
  const lacking = await unavailable(packages);
  const offered = packages.filter((name) => !lacking.includes(name));
  if (offered.length === 0) return;
  console.error(`Installing ${count(offered.length, 'package')} with dependencies`);
  const install = await run([...INSTALL, ...UNATTENDED, ...offered]);
  if (!install.failed) return;
  console.error(install.all);
  throw new Error(`apt-get failed. ${byHand}`);
}
