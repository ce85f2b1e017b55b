// A cell's identity has to change when a driver or an experiment does, or a sweep would keep stale cells.
// So it holds a hash of each resolver's method: the scenario as it is with that resolver alone.

import { digest, sha256 } from '../../common/digest.ts';
import { allDaemons, type Daemon, type Scenario, withUpstreams } from '../runner/scenario.ts';
import type { Experiment } from '../scenario/experiment.ts';
import { type Cell, withMethods } from '../study/plan.ts';
import { secretDigest } from '../study/secret-digest.ts';
import { withSigningNotice } from '../study/signing-notice.ts';

/** Hashes a whole scenario. Its keys and signature dates differ from machine to machine, so they must be masked. */
function hashScenario(scenario: Scenario, known: Map<string | Buffer, string>): string {
  const { root, hosts, servers, supporting, resolvers } = scenario;
  const files = Object.entries(scenario.files).map(([name, content]) => {
    if (!known.has(content)) known.set(content, sha256(content));
    return [name, known.get(content)];
  });
  // Where a program lies on this machine shapes nothing, and its fingerprint is in the identity anyway.
  const withoutPaths = ({ build, argv, ...daemon }: Daemon) => ({
    ...daemon,
    argv: argv.filter((word) => word !== build?.program),
  });
  const shape = {
    ...scenario,
    files,
    root: root && {
      ...root,
      recipe: {
        ...root.recipe,
        source: root.recipe.source.id,
        scheme: { ...root.recipe.scheme, summary: '' },
      },
    },
    hosts: hosts.map(({ builds, ...host }) => host),
    servers: servers.map(withoutPaths),
    supporting: supporting.map(withoutPaths),
    resolvers: withUpstreams(resolvers).map((one) => ({ ...withoutPaths(one), upstream: undefined })),
  };
  return allDaemons(scenario).some(({ alias }) => alias) ? secretDigest(shape) : digest(shape);
}

/** Gives the cells their methods, and with those their final ids. It signs the zones that are not cached. */
export function identifyCells(cells: Cell[], experiment: Experiment): Promise<Cell[]> {
  const findMethods = async (cell: Cell) => {
    const methods: Record<string, string> = {};
    const known = new Map<string | Buffer, string>();
    for (const build of cell.software.resolvers) {
      const software = { ...cell.software, resolvers: [build] };
      const alone = { ...cell, repeat: 1, masksKeys: true, software };
      methods[build.id] = hashScenario(await experiment.buildScenario(alone), known);
    }
    return methods;
  };
  return withSigningNotice(async () => {
    const bySetting = new Map<string, Record<string, string>>();
    const identified: Cell[] = [];
    for (const cell of cells) {
      const methods = bySetting.get(cell.setting) ?? (await findMethods(cell));
      bySetting.set(cell.setting, methods);
      identified.push(withMethods(cell, methods));
    }
    return identified;
  });
}
