import type { FileDetails } from '../../analysis/expectations/details.ts';
import { spellPopulation } from '../../analysis/load/population.ts';
import { AS_SIGNED } from '../../analysis/results/cell.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { Scheme } from '../../zones/scheme.ts';
import type { Definition } from '../definition/definition.ts';
import { addressesInHints } from '../definition/hints.ts';
import { keyNotes } from '../definition/keys.ts';
import { Location } from '../definition/location.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { ResolverOptions } from '../software/drivers/driver.ts';
import type { Cell } from '../study/plan.ts';
import { Problems } from '../study/problems.ts';
import { anchorModes } from './anchor-modes.ts';
import { addClock, withTrueSignatures } from './clock.ts';
import { compileSteps } from './compile-steps.ts';
import { addProbeServer, withDelegatedProbes } from './delegated-probes.ts';
import { addOtherHosts, withEdnsSize } from './hosts.ts';
import { addInterference } from './interference.ts';
import { addOtherRoot, type OtherRoot, signOtherSchemes, underScheme } from './other-schemes.ts';
import { baseScenario, recipeOf, resolverOptions } from './parts/root-lab.ts';
import type { CasePlan } from './plan.ts';
import { type PlanOptions, planCase } from './plan-case.ts';
import { resolverOptionsOf } from './resolver-options.ts';
import { placeResolvers } from './resolvers.ts';
import { lettersIn, revisionsOf, zonesOfRevisions } from './revisions.ts';
import { testsOf } from './right-answers.ts';
import { ServedRoot } from './served-root.ts';
import { checkCellFits } from './signed-root.ts';
import type { CompileContext, PlannedStep } from './steps/context.ts';
import { addTldServer } from './tlds.ts';
import { findUntrusting } from './trust.ts';

export interface CompileOptions {
  /** A `scheme` step can name these. */
  schemes?: Scheme[];
  /** The experiment's cases differ in what they set for the resolvers, or for the root servers. */
  varies?: { resolver: boolean; server: boolean };
  /** The drivers get these on top of what the definition says. */
  resolverOptions?: Partial<ResolverOptions>;
}

/** A report lists the notes of all its cases together. */
const qualify = (notes: string[], varies = false) =>
  notes.map((note) => (varies ? note.replace(/\.$/, ', in some of the cases.') : note));

/** Adds the resolvers, and gives what `cell.json` says of them. */
function addResolvers(scenario: Scenario, plan: CasePlan, cell: Cell, zones: ZoneSet, given: CompileOptions) {
  const { notes } = scenario.record;
  const earlier = notes.length;
  const options = {
    ...resolverOptions(scenario, cell, zones),
    ...resolverOptionsOf(scenario, plan, cell, zones),
    ...given.resolverOptions,
  };
  notes.push(...qualify(notes.splice(earlier), given.varies?.resolver));
  return {
    ...placeResolvers(scenario, cell, plan.definition, options),
    hints: options.hintsFile ? addressesInHints(plan.definition['hints-file'] ?? zones.hints) : undefined,
    anchors: anchorModes(scenario, plan.definition),
  };
}

/** Compiles a planned definition for one cell. It starts no lab. */
export async function compile(
  planned: CasePlan<PlannedStep>,
  given: Cell,
  options: CompileOptions = {},
): Promise<Scenario> {
  const plan = withDelegatedProbes(planned, given);
  const { definition, state } = plan;
  const asked = withTrueSignatures(given, definition);
  if (definition.signatures) checkCellFits(asked);
  const ednsSize = definition['server-options']?.['edns-size'];
  const cell = underScheme(ednsSize ? withEdnsSize(asked, ednsSize) : asked, asked.scheme, plan);
  const sets = await zonesOfRevisions(plan, cell);
  // Resolvers trust the keys as they were before any revocation.
  const zones = { ...(sets[0] as ZoneSet), zones: (sets[definition.root ? 1 : 0] as ZoneSet).zones };
  const others = await signOtherSchemes(plan, cell, zones, options.schemes ?? []);
  const scenario = baseScenario(cell, zones);
  const { record } = scenario;
  scenario.root = { recipe: recipeOf(cell), revisions: revisionsOf(plan) };
  const context: CompileContext = {
    ...{ scenario, root: new ServedRoot(scenario, cell, plan, sets), faults: [], rules: [] },
    tlds: zones.tlds?.origins ?? [],
    hasRows: [...plan.before, ...plan.steps].some(({ variant }) => variant),
    switchScheme(id) {
      const other = addOtherRoot(scenario, plan, others.get(id) as OtherRoot);
      context.root = other.root;
      return [other.action];
    },
  };
  addOtherHosts(scenario, cell, [zones, ...sets], definition.hosts);
  const placement = addResolvers(scenario, plan, cell, zones, options);
  addProbeServer(scenario, plan, cell);
  addTldServer(scenario, cell, zones);
  const strangers = addInterference(scenario, cell, definition, Object.values(context.root.addresses).flat());
  const ofServers = ednsSize ? [`The root servers were set to an EDNS size of ${ednsSize}.`] : [];
  record.notes.push(
    ...qualify(ofServers, options.varies?.server),
    ...[definition.note ?? []].flat(),
    ...state.notes,
  );
  record.letters = lettersIn(state.root.newest);
  if (state.signedRoots[0]) record.rootZone = `${state.signedRoots.at(-1)?.id}${AS_SIGNED}`;
  record.tests = testsOf(plan);
  addClock(scenario, plan, asked !== given);

  const published = context.hasRows ? context.root.published() : [];
  const steps = await compileSteps(plan, context, { hints: placement.hints, strangers });
  const { title, about, defaults: variables = {} } = definition;
  const details: FileDetails = {
    ...{ title, about, variables, published, steps, times: [] },
    simulated: keyNotes(state.keys).length > 0 || state.rules.added > 0 || undefined,
    strangers: strangers.length > 0 ? strangers : undefined,
    start: scenario.clock?.start,
    population: definition.population && spellPopulation(definition.population),
    baseline: definition.baseline,
  };
  if (context.hasRows) record.details = { ...record.details, ...details, ...placement };
  else if (placement.forwarders) record.details = { forwarders: placement.forwarders };
  if (definition.rule) record.details = { ...record.details, rule: definition.rule };
  const untrusting = cell.masksKeys ? [] : findUntrusting(scenario, sets.slice(definition.root ? 1 : 0));
  if (untrusting.length > 0) record.details = { ...record.details, untrusting };
  return scenario;
}

/** Plans a definition that comes from no file, and throws its mistakes. */
export async function planDefinition(
  definition: Definition,
  options?: PlanOptions,
  baseDir = '.',
): Promise<CasePlan<PlannedStep>> {
  const problems = new Problems();
  const top = new Location({ lines: [], locate: () => definition.title, problems, baseDir });
  const plan = await planCase(definition, { top, steps: new Map() }, options);
  problems.throwIfAny();
  return plan;
}

export const compileDefinition = async (definition: Definition, cell: Cell, options?: CompileOptions) =>
  compile(await planDefinition(definition), cell, options);
