// A cell's identity has to change when a driver or an experiment does, or a sweep would keep stale cells.
// So it holds a hash of each resolver's method: the scenario as it is with that resolver alone.

import { digest, sha256 } from '../../common/digest.ts';
import { renderGatewayRules } from '../lab/gateway-rules.ts';
import { allDaemons, type Scenario } from '../runner/scenario.ts';
import type { Experiment } from '../scenario/experiment.ts';
import { type Cell, withMethods } from '../study/plan.ts';
import { secretDigest } from '../study/secret-digest.ts';
import { withSigningNotice } from '../study/signing-notice.ts';

/** Keys and signatures differ from machine to machine, and only their sizes shape a run. */
const maskKeys = (text: string): string =>
  text
    .replace(/;\{id = [^}]*\}/g, '')
    .replace(/\b\d{14} \d{14} \d+ /g, '')
    .replace(/\b\d+ (\d+ \d+) ([0-9a-f]{40,})/gi, '$1 $2')
    .replace(/[A-Za-z0-9+/=]{40,}/g, ({ length }) => `<${length}>`);

/** Records of one name and type come in the order of their keys, so lines are sorted. */
const hashFile = (content: string | Buffer): string =>
  sha256(typeof content === 'string' ? maskKeys(content).split('\n').sort().join('\n') : content);

export function hashScenario(scenario: Scenario, known = new Map<string | Buffer, string>()): string {
  const files = Object.entries(scenario.files).map(([name, content]) => {
    if (!known.has(content)) known.set(content, hashFile(content));
    return [name, known.get(content)];
  });
  const daemons = allDaemons(scenario);
  const { hosts, gateway, beforeResolvers = [], steps, untimedSteps = [], record, zoneChanges } = scenario;
  const rest = [
    hosts.map(({ builds, ...host }) => host),
    renderGatewayRules(gateway),
    // Where a program lies on this machine shapes nothing, and its fingerprint is in the identity anyway.
    daemons.map(({ name, host, files, argv, build }) => [
      ...[name, host, files],
      argv.filter((word) => word !== build?.program),
    ]),
    [beforeResolvers, steps, untimedSteps].map((list) => list.map(({ spec }) => spec)),
    [record.tests, record.details, zoneChanges],
  ];
  const shape = [files, maskKeys(JSON.stringify(rest))];
  return daemons.some(({ alias }) => alias) ? secretDigest(shape) : digest(shape);
}

/** Gives the cells their methods, and with those their final ids. It signs the zones that are not cached. */
export function identifyCells(cells: Cell[], experiment: Experiment): Promise<Cell[]> {
  const findMethods = async (cell: Cell) => {
    const methods: Record<string, string> = {};
    const known = new Map<string | Buffer, string>();
    for (const build of cell.software.resolvers) {
      const alone = { ...cell, repeat: 1, software: { ...cell.software, resolvers: [build] } };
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
