import type { Command } from 'commander';
import { execa } from 'execa';
import { count } from '../common/count.ts';
import { InputError } from '../common/input-error.ts';
import { assignSoftware } from '../orchestrator/lab/vagrant/assign-software.ts';
import { takeDown } from '../orchestrator/lab/vagrant/down.ts';
import { readGuestStatus } from '../orchestrator/lab/vagrant/guest.ts';
import { hasBooted, ssh } from '../orchestrator/lab/vagrant/ssh.ts';
import { namesOf, readState, type VmState } from '../orchestrator/lab/vagrant/state.ts';
import { bringUp, lockAndReadState } from '../orchestrator/lab/vagrant/up.ts';

const NO_MACHINES = 'There are no VMs. Start them with "rootlab vm up".';

async function up(): Promise<void> {
  const state = await lockAndReadState();
  const machines = [
    ...(await assignSoftware([], state.machines, console.error)),
    ...state.machines.filter(({ name, box }) => box && hasBooted(name)),
  ];
  const { changes, failures } = await bringUp(state, machines, console.error, { always: true });
  const [failure] = failures.values();
  if (failure) throw failure;
  console.log(`${machines.length} VMs are up. Provisioning made ${count(changes, 'change')}.`);
}

function describeProvider({ provider, emulated, private: ours, uri }: VmState): string {
  if (provider !== 'libvirt') return provider;
  return `libvirt (${ours ? 'private libvirtd' : uri}, ${emulated ? 'emulation' : 'KVM'})`;
}

/** Asks the machines themselves, which is quicker than asking Vagrant and says more. */
async function status(): Promise<void> {
  const state = readState();
  if (!state?.machines.length) return console.log(NO_MACHINES);
  const names = namesOf(state.machines);
  const guests = await Promise.all(names.map((name) => readGuestStatus(state, name)));
  const width = Math.max(...names.map(({ length }) => length));
  console.log(`Provider: ${describeProvider(state)}`);
  for (const [index, guest] of guests.entries()) {
    const condition = guest ? (guest.stamp ? 'up' : 'not provisioned') : 'down';
    console.log(`${names[index]?.padEnd(width)}  ${condition}  ${guest?.system ?? ''}`.trimEnd());
  }
}

async function login(machine: string, words: string[]): Promise<void> {
  const state = readState();
  const names = namesOf(state?.machines ?? []);
  if (!state || names.length === 0) throw new InputError(NO_MACHINES);
  if (!names.includes(machine))
    throw new InputError(`Unknown VM "${machine}". Choose from ${names.join(', ')}.`);
  if (!(await readGuestStatus(state, machine)))
    throw new Error(`${machine} is down. Start it with "rootlab vm up".`);
  const [program = '', ...args] = ssh(state, machine, words, []);
  process.exitCode = (await execa(program, args, { stdio: 'inherit', reject: false })).exitCode ?? 1;
}

async function down(): Promise<void> {
  console.log((await takeDown(console.error)) ? 'The VMs are gone.' : 'There were no VMs.');
}

const EXAMPLE = `
Examples:
  rootlab vm up
  rootlab sweep --backend vagrant --scheme 5.3 --server c-bind
  rootlab vm ssh resolvers-vm -- uname -a
  rootlab vm down`;

export function register(program: Command): void {
  const vm = program
    .command('vm')
    .description('manage the VMs of --backend vagrant')
    .addHelpText('after', EXAMPLE);
  vm.command('up').description('boot the VMs that are not up, and provision them all').action(up);
  vm.command('status').description('say which VMs are up').action(status);
  vm.command('ssh')
    .description('log in to a VM, or run a command there')
    .argument('<vm>', 'such as resolvers-vm')
    .argument('[command...]', 'for its shell, as with ssh; put -- before it')
    .action(login);
  vm.command('down').description('remove the VMs, with their disks and networks').action(down);
}
