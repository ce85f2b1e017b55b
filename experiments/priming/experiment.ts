import type { Definition } from '../../orchestrator/definition/definition.ts';
import type { Scenario } from '../../orchestrator/runner/scenario.ts';
import { type CompileOptions, compileDefinition } from '../../orchestrator/scenario/compile.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import type { Cell } from '../../orchestrator/study/plan.ts';
import { CHECKS } from '../../zones/addresses.ts';

/** Resolvers that all begin at once starve each other and the servers. Emulated ones need half a second each. */
const staggerSeconds = (slowness: number) => 0.02 * slowness ** 2;

/**
 * Each makes a resolver ask the root once, which a missing name would not: that is answered from a cached
 * NSEC record. They sort between the check domains, so no denial that the method draws changes.
 */
const PROBES = Array.from(
  { length: 40 },
  (_, index) => `example-probe-${String(index + 1).padStart(2, '0')}.`,
);

/**
 * A probe asks for the DS of a delegation, which servers give with nothing else. Other answers may bring the
 * root's NS set and its addresses along, and would teach a resolver what priming did not.
 */
const PROBE_RECORDS = PROBES.flatMap((name) => [
  `${name} NS ns.example.`,
  `${name} DS 0 8 2 ${'00'.repeat(32)}`,
]);

/** Only where a probe sends a resolver counts, so one that gets no answer is not waited for. */
const PROBE_TIMEOUT_SECONDS = 0.1;

/** Defines the method of the 2023 study, and then the probes. */
export function definePriming({ wait, backend: { slowness }, software }: Cell): Definition {
  const spread = staggerSeconds(slowness) * software.resolvers.length;
  const probes = PROBES.map((name) => ({ name, type: 'DS' }));
  return {
    title: 'Priming',
    root: { records: PROBE_RECORDS },
    steps: [
      { wait },
      { ask: CHECKS.map(({ name, type }) => ({ name, type })), pause: wait, spread },
      { ask: probes, pause: 0, timeout: PROBE_TIMEOUT_SECONDS * slowness, spread: 2 * spread },
    ],
  };
}

/** Compiles the priming definition, or a changed one. */
export async function compilePriming(
  definition: Definition,
  cell: Cell,
  varies?: CompileOptions['varies'],
): Promise<Scenario> {
  const scenario = await compileDefinition(definition, cell, {
    varies,
    resolverOptions: { quickStart: true },
  });
  scenario.record.probes = PROBES;
  scenario.untimedActions.push(...scenario.actions.splice(-1));
  return scenario;
}

export const experiment: Experiment = {
  id: 'priming',
  summary: 'what cold resolvers do when the root servers are named differently (RSSAC028)',
  sharesLab: true,
  buildScenario: (cell) => compilePriming(definePriming(cell), cell),
};
