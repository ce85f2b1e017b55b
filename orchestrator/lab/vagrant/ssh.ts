import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { inGuestNetwork } from './provider.ts';
import { statePath, type VmState, writeStateFile } from './state.ts';
import { vagrant } from './vagrant.ts';

export const sshConfig = (machine: string): string => statePath('ssh', machine);

const socketPath = (state: VmState, machine: string) => join(state.sockets, machine);

/** Only a machine that has once booted has a config. */
export const hasBooted = (machine: string): boolean => existsSync(sshConfig(machine));

export const logsInAsRoot = (machine: string): boolean =>
  /^\s*User root$/m.test(readFileSync(sshConfig(machine), 'utf8'));

/** The folder is in a shared place, which a restart empties and where another user could then make it. */
export function checkSocketFolder({ sockets }: VmState): void {
  mkdirSync(sockets, { recursive: true, mode: 0o700 });
  if (statSync(sockets).uid !== process.getuid?.())
    throw new Error(`${sockets} belongs to another user. Run "rootlab vm down".`);
}

/** Writes an ssh config for each machine. All commands share one connection. */
export async function writeSshConfigs(state: VmState, machines: string[]): Promise<void> {
  const output = await vagrant(state, ['ssh-config'], machines);
  for (const [block, name = ''] of output.matchAll(/^Host (\S+)\n(?: {2}.*\n?)+/gm)) {
    // For each setting the first value counts.
    const ours = [
      'LogLevel ERROR',
      'BatchMode yes',
      'ControlMaster auto',
      `ControlPath "${socketPath(state, name)}"`,
      'ControlPersist 10m',
      'ConnectTimeout 60',
      'ServerAliveInterval 15',
      'ServerAliveCountMax 4',
    ];
    writeStateFile(join('ssh', name), [...ours, block].join('\n'));
  }
}

/** Gives the command line that runs `words` in a machine's login shell. */
export const ssh = (state: VmState, machine: string, words: string[], options = ['-T']): string[] =>
  inGuestNetwork(state, ['ssh', '-F', sshConfig(machine), ...options, '--', machine, ...words]);

/** Gives the command line that runs `words` as root. */
export const sshAsRoot = (state: VmState, machine: string, words: string[], options?: string[]): string[] =>
  ssh(state, machine, logsInAsRoot(machine) ? words : ['sudo', '-n', ...words], options);

/** Gives one word that sh and csh both pass on whole, and that `printf %b` turns back into the script. */
export const encodeScript = (script: string): string =>
  `'${script.replace(/[\\'!\n]/g, (char) => `\\0${char.charCodeAt(0).toString(8).padStart(3, '0')}`)}'`;

/** Ends the shared connections to these machines, and removes their ssh configs. */
export async function disconnect(state: VmState, machines: string[]): Promise<void> {
  for (const machine of machines) {
    await execa('ssh', ['-F', 'none', '-S', socketPath(state, machine), '-O', 'exit', machine], {
      reject: false,
    });
    rmSync(sshConfig(machine), { force: true });
  }
}
