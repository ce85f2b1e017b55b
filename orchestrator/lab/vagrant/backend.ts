import { posix } from 'node:path';
import { digest } from '../../../common/digest.ts';
import { LAB_DIR } from '../../paths.ts';
import type { Build } from '../../software/build.ts';
import { digestFiles } from '../../software/own-files.ts';
import { sandboxed } from '../../software/sandbox.ts';
import type { Backend, HostNeeds, Lab, LabPlan } from '../lab.ts';
import { runPlaybook } from './ansible.ts';
import { assignSoftware } from './assign-software.ts';
import { cellVariables, packFiles } from './cell-inputs.ts';
import { HOST_COMMAND, isCurrent, readGuestStatus, readOwnBuilds, TREES_DIR } from './guest.ts';
import { candidatesFor, placeHosts, safeName } from './machines.ts';
import { type Log, runTool } from './run-tool.ts';
import { encodeScript, sshAsRoot } from './ssh.ts';
import { readState, type VmState } from './state.ts';
import { treeName } from './trees.ts';
import { bringUp, lockAndReadState } from './up.ts';

/** A machine has its own builds here if it is ready for cells, or else the reason why it is not. */
const readiness = new Map<string, Build[] | Error>();
const prepared = new Map<string, HostNeeds>();
let progress: Log = () => {};

const keyOf = ({ network, box, builds, needsNode }: HostNeeds) =>
  JSON.stringify([network, box, Boolean(needsNode), builds.map(({ tree, driver }) => [tree, driver])]);

/** A host that runs a guest's own build got it from `buildOn`, so its machine is prepared. */
const isPrepared = (host: HostNeeds) =>
  prepared.has(keyOf(host)) ||
  host.builds.some((build) => build.tree === '/' && ownBuild(candidatesFor(host)[0].name, build));

/** A machine may have gone since the last cell, so after a failure the next cell checks them all. */
let mustRecheck = false;

/** A failed step is kept for the cells that need its machine, so that the others still run. */
async function prepare(hosts: HostNeeds[], log: Log): Promise<void> {
  progress = log;
  const added = hosts.filter((host) => !isPrepared(host));
  if (added.length === 0 && readiness.size > 0 && !mustRecheck) return;
  mustRecheck = false;

  const state = await lockAndReadState();
  const machines = await assignSoftware([...prepared.values(), ...added], state.machines, log);
  for (const host of added) prepared.set(keyOf(host), host);
  const { failures } = await bringUp(state, machines, log);
  for (const { message } of new Set(failures.values())) log(message);
  for (const machine of machines) {
    const guest = await readGuestStatus(state, machine.name);
    const reason =
      failures.get(machine.name) ?? new Error(`${machine.name} does not answer. Try "rootlab vm up".`);
    readiness.set(
      machine.name,
      isCurrent(machine, guest) ? await readOwnBuilds(state, machine.name, guest) : reason,
    );
  }
}

function ownBuild(machine: string, wanted: Build): Build | undefined {
  const builds = readiness.get(machine);
  return Array.isArray(builds) ? builds.find((build) => build.driver === wanted.driver) : undefined;
}

function buildOn(box: string, wanted: Build): Build {
  const own = ownBuild(candidatesFor({ network: 'servers', box, builds: [] })[0].name, wanted);
  if (!own) return wanted;
  const { config, files } = wanted;
  const inputs = [own.fingerprint, config, ...(files ? [digestFiles(files)] : [])];
  return config || files ? { ...own, config, files, fingerprint: digest(inputs) } : own;
}

async function endCell(state: VmState, machines: string[]): Promise<void> {
  const end = (host: string) =>
    runTool({ name: 'end the cell', argv: sshAsRoot(state, host, [HOST_COMMAND, 'end']), host });
  for (const result of await Promise.allSettled(machines.map(end)))
    if (result.status === 'rejected') throw result.reason;
}

async function open(plan: LabPlan): Promise<Lab> {
  await prepare(plan.hosts, progress);
  const state = await lockAndReadState();
  const places = placeHosts(plan.hosts);
  const machines = [...new Set(places.values())];
  const failure = machines.map((machine) => readiness.get(machine)).find((entry) => entry instanceof Error);
  if (failure) throw failure;
  const variables = cellVariables(plan.hosts, await packFiles(plan));
  try {
    await runPlaybook(state, 'cell', variables);
  } catch (error) {
    mustRecheck = true;
    // The first failure is the one to report.
    await endCell(state, machines).catch(() => {});
    throw error;
  }

  const machineOfHost = (host: string): string => {
    const machine = places.get(host);
    if (!machine) throw new Error(`The lab has no host "${host}".`);
    return machine;
  };
  return {
    command(host, script, { terminal } = {}) {
      const words = [HOST_COMMAND, 'run', safeName(host), encodeScript(script)];
      return sshAsRoot(state, machineOfHost(host), words, [terminal ? '-t' : '-T']);
    },
    launch(host, build, dir, argv) {
      if (ownBuild(machineOfHost(host), build)) return ['sh', '-c', 'cd "$0" && exec "$@"', dir, ...argv];
      return sandboxed(
        { ...build, tree: posix.join(TREES_DIR, treeName(build)) },
        { dir, share: [LAB_DIR] },
        argv,
      );
    },
    node: 'node',
    tcpdump: ['tcpdump', '-Z', 'root'],
    close: () => endCell(state, machines),
  };
}

export const vagrantBackend: Backend = {
  name: 'vagrant',
  setsClock: true,
  capacity: 1,
  get slowness() {
    return readState()?.emulated === false ? 2 : 5;
  },
  prepare,
  buildOn,
  open,
};
