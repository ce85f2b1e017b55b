import { existsSync } from 'node:fs';
import type { HostNeeds } from '../lab.ts';
import { BASE_MACHINES, candidatesFor, type Machine } from './machines.ts';
import type { Log } from './run-tool.ts';
import type { MachineWithSoftware } from './state.ts';
import { packTree, treeName } from './trees.ts';

const programsOf = ({ builds, needsNode }: HostNeeds) =>
  builds.map((build) => build.driver).concat(needsNode ? 'node' : []);

/**
 * Gives the machines that these hosts need, with their software. Each keeps the trees that it has, so that
 * commands which take turns do not provision it again each time.
 */
export async function assignSoftware(
  hosts: HostNeeds[],
  known: MachineWithSoftware[],
  log: Log,
): Promise<MachineWithSoftware[]> {
  const machines = new Map<string, MachineWithSoftware>();
  const add = (machine: Machine): MachineWithSoftware => {
    const had = Object.entries(known.find(({ name }) => name === machine.name)?.trees ?? {});
    const trees = Object.fromEntries(had.filter(([, image]) => existsSync(image)));
    const assigned = machines.get(machine.name) ?? { ...machine, trees, wanted: [] };
    machines.set(machine.name, assigned);
    return assigned;
  };

  // Packing comes first, because it removes the images of trees that have been replaced.
  const images = new Map<string, string>();
  for (const build of hosts.flatMap((host) => host.builds))
    images.set(treeName(build), await packTree(build, log));

  for (const machine of BASE_MACHINES) add(machine);
  for (const host of hosts) {
    for (const machine of candidatesFor(host).map(add)) {
      for (const name of host.builds.map(treeName)) machine.trees[name] = images.get(name) as string;
      if (machine.box) machine.wanted = [...new Set([...machine.wanted, ...programsOf(host)])].sort();
    }
  }
  return [...machines.values()];
}
