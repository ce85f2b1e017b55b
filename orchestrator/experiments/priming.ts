import { CHECKS } from '../../zones/addresses.ts';
import { addResolvers, rootLab, zonesOfCell } from '../run/root-lab.ts';
import { askEach, wait } from '../run/steps.ts';
import type { Experiment } from './experiment.ts';

/** Resolvers that all begin in the same millisecond starve each other and the servers. */
const STAGGER_SECONDS = 0.02;

export const priming: Experiment = {
  id: 'priming',
  summary: 'what cold resolvers do when the root servers are named differently (RSSAC028)',
  async describe(cell) {
    const zones = await zonesOfCell(cell);
    const scenario = rootLab(cell, zones);
    addResolvers(scenario, cell, zones);
    scenario.record.tests = [...CHECKS];
    const queries = CHECKS.map((check) => ({ ...check, pause: cell.wait }));
    scenario.steps = [wait(cell.wait), askEach(queries, STAGGER_SECONDS * scenario.resolvers.length)];
    return scenario;
  },
};
