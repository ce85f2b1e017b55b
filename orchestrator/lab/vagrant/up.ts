import { mkdtempSync } from 'node:fs';
import { runPlaybook } from './ansible.ts';
import { addBoxes } from './box.ts';
import { isCurrent, provisionVariables, readGuestStatus } from './guest.ts';
import { removeLeftovers } from './leftovers.ts';
import { lockMachines } from './lock.ts';
import { checkNeeds } from './needs.ts';
import { chooseProvider, emulates, findLibvirtd, startProvider } from './provider.ts';
import { type Log, ToolError } from './run-tool.ts';
import { disconnect, writeSshConfigs } from './ssh.ts';
import { type MachineWithSoftware, namesOf, readState, type VmState, writeState } from './state.ts';
import { vagrant } from './vagrant.ts';

/** Takes the VMs for this command, and returns what is known of them. */
export async function lockAndReadState(): Promise<VmState> {
  lockMachines();
  const known = readState();
  if (known) return known;
  await checkNeeds();
  const provider = await chooseProvider();
  const uri = provider === 'libvirt' ? await findLibvirtd() : undefined;
  const sockets = mkdtempSync('/tmp/rootlab-ssh-');
  const isPrivate = provider === 'libvirt' && !uri;
  const state = { provider, uri, private: isPrivate, emulated: false, sockets, machines: [] };
  writeState(state);
  return state;
}

async function boot(state: VmState, machines: MachineWithSoftware[], log: Log): Promise<void> {
  const names = namesOf(machines);
  state.emulated = await emulates(state);
  writeState(state);
  await addBoxes(state, machines, log);
  // A machine holds nothing of value, so one that is halted, hung or half made is simply made again.
  await disconnect(state, names);
  await vagrant(state, ['destroy', '--force'], names);
  await removeLeftovers(state);
  log(`Booting ${names.join(', ')}${state.emulated ? ' under emulation, since there is no KVM' : ''}`);
  await vagrant(state, ['up', '--provider', state.provider], names, (line) => {
    const name = /^==> (\S+): Machine booted/.exec(line)?.[1];
    if (name) log(`  ${name} is up`);
  });
  await writeSshConfigs(state, names);
}

interface Provisioning {
  /** This is how many changes provisioning made. */
  changes: number;
  /** Each machine that was part of a failed step has that step's error here. */
  failures: Map<string, ToolError>;
}

/** Boots those of the machines that do not answer, and provisions those that lack something, or with `always` all. */
export async function bringUp(
  state: VmState,
  machines: MachineWithSoftware[],
  log: Log,
  { always = false } = {},
): Promise<Provisioning> {
  const outcome: Provisioning = { changes: 0, failures: new Map() };
  const attempt = async (group: MachineWithSoftware[], step: () => Promise<void>) => {
    const remaining = group.filter(({ name }) => !outcome.failures.has(name));
    if (remaining.length === 0) return;
    await step().catch((error) => {
      if (!(error instanceof ToolError)) throw error;
      for (const { name } of remaining) outcome.failures.set(name, error);
    });
  };

  state.machines = [
    ...new Map([...state.machines, ...machines].map((machine) => [machine.name, machine])).values(),
  ];
  writeState(state);
  const guests = await Promise.all(machines.map((machine) => readGuestStatus(state, machine.name)));
  await attempt(machines, () => startProvider(state, log));

  // Each box is booted alone, so that one which cannot be downloaded or booted stops no other.
  const unreachable = machines.filter((_, index) => !guests[index]);
  for (const box of new Set(unreachable.map((machine) => machine.box))) {
    const group = unreachable.filter((machine) => machine.box === box);
    await attempt(group, () => boot(state, group, log));
  }

  const stale = machines.filter(
    (machine, index) => !outcome.failures.has(machine.name) && (always || !isCurrent(machine, guests[index])),
  );
  await attempt(stale, async () => {
    log(`Provisioning ${namesOf(stale).join(', ')}`);
    const variables = Object.fromEntries(stale.map((machine) => [machine.name, provisionVariables(machine)]));
    outcome.changes = await runPlaybook(state, 'provision', variables, log);
  });
  return outcome;
}
