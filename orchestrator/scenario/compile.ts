import { isIP } from 'node:net';
import type { FileDetails, StepRecord } from '../../analysis/expectations/details.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { Scheme } from '../../zones/scheme.ts';
import type { Scenario, Step } from '../runner/scenario.ts';
import type { Cell } from '../study/plan.ts';
import { anchorModes } from './anchor-modes.ts';
import { addClock } from './clock.ts';
import { lettersIn, zonesOfEditions } from './editions.ts';
import { expectationOf } from './expect.ts';
import { givenAddresses } from './given-addresses.ts';
import { addOtherHosts, withEdnsSize } from './hosts.ts';
import { keyNotes } from './keys.ts';
import { addOtherRoot, type OtherRoot, signOtherSchemes, underScheme } from './other-schemes.ts';
import { resolverOptions, rootLab } from './parts/root-lab.ts';
import type { Script } from './read-case.ts';
import type { ScriptStep } from './read-step.ts';
import { resolverOptionsOf } from './resolver-options.ts';
import { placeResolvers } from './resolvers.ts';
import { testsOf } from './right-answers.ts';
import { StagedRoot } from './staged-root.ts';
import type { Stage } from './step-kind.ts';

const noteTime = (note: (time: number) => void): Step => ({
  spec: 'note the time',
  async run(session) {
    note(await session.now());
    session.renewCapture();
  },
});

/** A report lists the notes of all its cases together. */
const noteSettings = (notes: string[], more: string[], varies = false) =>
  notes.push(...more.map((note) => (varies ? note.replace(/\.$/, ', in some of the cases.') : note)));

/** Adds the resolvers, and gives what `cell.json` says of them. */
function addResolvers(scenario: Scenario, script: Script, cell: Cell, zones: ZoneSet) {
  const { notes } = scenario.record;
  const earlier = notes.length;
  const options = {
    ...resolverOptions(scenario, cell, zones),
    ...resolverOptionsOf(scenario, script, cell, zones),
  };
  noteSettings(notes, notes.splice(earlier), script.varies?.resolver);
  const hints = options.hintsFile && (script.hints ?? { text: zones.hints }).text.replace(/;.*/g, '');
  return {
    ...placeResolvers(scenario, cell, script, options),
    hints: hints ? hints.split(/\s+/).filter((word) => isIP(word)) : undefined,
  };
}

/** The lab of one cell of an experiment file. Its steps write their times into its record as they are played. */
export async function compile(script: Script, planned: Cell, schemes: Scheme[]): Promise<Scenario> {
  const ednsSize = script.server?.['edns-size'];
  const cell = underScheme(ednsSize ? withEdnsSize(planned, ednsSize) : planned, planned.scheme, script);
  const sets = await zonesOfEditions(script, cell);
  const zones = sets[0] as ZoneSet;
  const others = await signOtherSchemes(script, cell, zones, schemes);
  // The letters come from `StagedRoot`, since they need not all serve the same zones.
  const scenario = rootLab({ ...cell, server: { ...cell.server, letters: {} } }, zones);
  scenario.gateway.routes = scenario.gateway.routes.filter(({ targets }) => targets.length > 0);
  let root = new StagedRoot(scenario, cell, script, sets);
  scenario.record.letters = lettersIn(script.story.root.newest);
  addOtherHosts(scenario, cell, zones, script.hosts);
  const placement = addResolvers(scenario, script, cell, zones);
  const { notes } = scenario.record;
  if (ednsSize)
    noteSettings(notes, [`The root servers were set to an EDNS size of ${ednsSize}.`], script.varies?.server);
  if (script.note) notes.push(script.note);
  const simulated = keyNotes(script.story.keys);
  notes.push(...simulated);
  scenario.record.tests = testsOf(script);

  // The cell has the wait as a number, however it was written.
  const {
    title,
    about,
    variables: { wait, ...variables },
  } = script;
  const details: FileDetails = { title, about, variables, steps: [], times: [] };
  const { times } = details;
  details.published = root.published();
  const hasEdits = script.story.root.newest.edits.some(({ remove, add }) => remove.length + add.length > 0);
  if (simulated.length > 0) details.simulated = true;
  if (script.story.hasClock) details.start = script.story.start;
  details.anchors = anchorModes(scenario, script);
  const begin = () => noteTime((time) => times.push(time));
  const stage: Stage = {
    scenario,
    get root() {
      return root;
    },
    faults: [],
    beginAt: (time) => void times.splice(-1, 1, time),
    noteJump: (time) => void details.steps[times.length - 1]?.jumps?.push(Number(time.toFixed(3))),
    switchScheme(id) {
      const other = addOtherRoot(scenario, script, others.get(id) as OtherRoot);
      root = other.root;
      return [other.step];
    },
  };
  const play = async ({ variant, asks, expectations, event, ticks, ...step }: ScriptStep) => {
    const steps = await step.stage(stage);
    const record: StepRecord = { variant, asks: asks && { count: asks.types.length, timeout: asks.timeout } };
    if (script.story.hasClock) Object.assign(record, { event, every: ticks?.every, jumps: ticks && [] });
    if (!hasEdits) record.published = root.published();
    else if (event) record.published = givenAddresses(await root.sign(() => ({})));
    else record.published = (details.steps.at(-1) ?? details).published;
    const position = details.steps.length - script.before.length;
    if (position < 0) record.before = true;
    if (position > 0 && !asks && !ticks && !step.seconds) record.instant = true;
    const blocked = stage.faults.flatMap(({ tcp, loss, addresses }) =>
      tcp || loss === 100 ? addresses : [],
    );
    if (Object.values(root.addresses).every((own) => own.every((address) => blocked.includes(address))))
      record.tcpBlocked = true;
    if (expectations)
      record.expect = Object.fromEntries(
        cell.software.resolvers.map((one) => [one.id, expectationOf(expectations, one)]),
      );
    details.steps.push(record);
    return steps;
  };
  const before = addClock(scenario, script.story, [...script.before, ...script.steps]);
  for (const step of script.before) before.push(begin(), ...(await play(step)));
  // What resolvers ask as they start races with the first step, so that step begins before they do.
  scenario.beforeResolvers = [...(scenario.beforeResolvers ?? []), ...before, begin()];
  for (const step of script.steps) scenario.steps.push(...(await play(step)), begin());
  scenario.record.details = { ...scenario.record.details, ...details, ...placement };
  return scenario;
}
