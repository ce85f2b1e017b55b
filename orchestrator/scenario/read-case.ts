import type { z } from 'zod';
import { sum } from '../../common/collections.ts';
import type { ExtraZone } from '../../zones/changes.ts';
import { boolean } from '../../zones/from-text.ts';
import { schemeSchema, type Ttls } from '../../zones/scheme-schema.ts';
import { PROOF_ZONE } from './clock.ts';
import { type Hints, hintsSchema, readHints } from './hints.ts';
import { type Hosts, hostsSchema, serverOptionsSchema } from './hosts.ts';
import { anchorSchema, checkAnchor, keysSchema, readKeys } from './keys.ts';
import { LIMITS, spellLimit } from './limits.ts';
import { MOST_SCHEME_STEPS, schemeStepsOf } from './other-schemes.ts';
import type { Place } from './place.ts';
import { ProbeNames } from './probe-names.ts';
import { readStep, type ScriptStep } from './read-step.ts';
import { expandSteps, stepList } from './repeat.ts';
import { type ResolverSettings, resolverOptionsSchema } from './resolver-options.ts';
import { forwarderSchema } from './resolvers.ts';
import { RootHistory } from './root-history.ts';
import type { Story } from './step-kind.ts';
import { changeRoot, rootSchema } from './steps/root.ts';
import { labDate, label } from './values.ts';
import { fillIn, type Variables } from './variables.ts';
import { readZones, zonesSchema } from './zones.ts';

/** The keys of an experiment file that each case reads with its own variables. */
export const CASE_KEYS = {
  note: label(500).describe('What a reader of the results must know. The report has it under its tables'),
  start: labDate.describe("The lab's date at the start (2025-01-01, if a step moves the clock)"),
  zones: zonesSchema,
  hosts: hostsSchema,
  root: rootSchema.describe('The root at the start'),
  ttl: schemeSchema.shape.ttl.unwrap().describe("TTLs in place of the scheme's, written as for a scheme"),
  'hints-file': hintsSchema,
  'hints-optional': boolean.describe(
    'A custom build that takes no hints file keeps its own, and is not refused',
  ),
  keys: keysSchema,
  anchor: anchorSchema,
  'resolver-options': resolverOptionsSchema,
  'server-options': serverOptionsSchema,
  forwarder: forwarderSchema,
  before: stepList.describe('Steps before the resolvers start'),
  steps: stepList.describe('Steps after the resolvers listen'),
};

/** A fixed date gives the same signatures in every run, so they can be cached. */
const USUAL_START = Date.UTC(2025, 0, 1) / 1000;

/** One case of an experiment file, read and checked. */
export interface Script {
  title: string;
  about?: string;
  variables: Variables;
  note?: string;
  zones: ExtraZone[];
  hosts: Hosts;
  ttl?: Partial<Ttls>;
  hints?: Hints;
  hintsOptional?: boolean;
  anchor?: z.output<typeof anchorSchema>;
  resolver: ResolverSettings;
  server?: z.output<typeof serverOptionsSchema>;
  /** Whether the file's cases differ in what they set for the resolvers, and for the root servers. */
  varies?: { resolver: boolean; server: boolean };
  forwarder?: z.output<typeof forwarderSchema>;
  story: Story;
  before: ScriptStep[];
  steps: ScriptStep[];
}

export const secondsOf = ({ before, steps }: Script): number =>
  sum([...before, ...steps].map(({ seconds = 0 }) => seconds));

function checkLimits(script: Script, place: Place): void {
  const { root, probes } = script.story;
  const asked = (inTicks: boolean) =>
    sum(script.steps.map(({ asks, ticks }) => (Boolean(ticks) === inTicks && asks?.types.length) || 0));
  const sizes: [keyof typeof LIMITS, number, string][] = [
    ['queries', asked(false), 'queries for each resolver'],
    ['tickQueries', asked(true), 'queries in ticks'],
    ['queries', script.story.hasClock ? probes.records.length : 0, 'probes within ten days'],
    ['seconds', Math.ceil(secondsOf(script)), 'seconds of waits and queries'],
    ['editions', root.editions.length - 1, 'changes of the root'],
    ['groups', root.groups().length, 'sets of letters that serve different zones'],
  ];
  for (const [limit, size, what] of sizes.filter(([limit, size]) => size > LIMITS[limit]))
    place.complain(
      `The steps come to ${size.toLocaleString('en')} ${what}, and the limit is ${spellLimit(limit)}.`,
    );
}

function checkSchemeSteps(script: Script): void {
  const steps = schemeStepsOf(script);
  steps[MOST_SCHEME_STEPS]?.place.complain(`The limit is ${MOST_SCHEME_STEPS} "scheme" steps.`);
  const { states, editions } = script.story.root;
  if (states.length > 1 || Object.values(states[0] ?? {}).some((number) => number < editions.length - 1))
    steps[0]?.place.complain(
      'With a "scheme" step, all letters serve one root, which no other step may change or sign anew.',
    );
}

export async function readCase(
  file: Record<string, unknown>,
  head: Pick<Script, 'title' | 'about' | 'variables'>,
  top: Place,
  name?: string,
): Promise<Script> {
  const fill = (value: unknown, place: Place, ifNothing?: unknown) =>
    fillIn(value, head.variables, place, name, ifNothing);
  const read = <Key extends keyof typeof CASE_KEYS>(key: Key) => {
    // Steps are filled in one by one, so that a mistake in one hides none in the others.
    const isList = Array.isArray(file[key]) && (key === 'before' || key === 'steps');
    const value = isList ? file[key] : fill(file[key] || undefined, top.at(key));
    const parsed = value === undefined ? undefined : top.at(key).parse(CASE_KEYS[key], value);
    return parsed as z.output<(typeof CASE_KEYS)[Key]> | undefined;
  };

  const [anchor, root, options] = [read('anchor'), read('root'), read('resolver-options')];
  const [date, keys] = [read('start'), readKeys(read('keys'), top.at('keys'))];
  const start = date ?? USUAL_START;
  const story: Story = {
    ...{ keys, root: new RootHistory(start), probes: new ProbeNames() },
    ...{ start, now: start, ticks: 0, hasClock: date !== undefined },
    isReadOnly: anchor !== 'none' && anchor?.mode === 'read-only',
  };
  checkAnchor(anchor, story.keys, top.at('anchor'));
  if (root) await changeRoot(root, story, top.at('root'));
  story.root.settle();
  const [hosts = {}, ttl] = [read('hosts'), read('ttl')];
  const script: Script = {
    ...{ ...head, anchor, story, hosts, before: [], steps: [] },
    zones: await readZones(read('zones'), hosts, top),
    ttl: typeof ttl === 'number' ? { ns: ttl, 'server-zone': ttl } : ttl,
    hints: await readHints(read('hints-file'), top.at('hints-file')),
    hintsOptional: read('hints-optional'),
    resolver: options ?? {},
    server: read('server-options'),
    forwarder: read('forwarder'),
    note: read('note'),
  };

  const lists = { before: read('before') ?? [], steps: read('steps') ?? [] };
  const variants = new Set<string | undefined>();
  let [isWhole, count] = [true, 0];
  for (const list of ['before', 'steps'] as const) {
    for (const [index, item] of lists[list].entries()) {
      const filled = fill(item, top.at(list, index), []);
      const expanded = filled === undefined ? [] : expandSteps(filled, top.at(list, index));
      isWhole &&= expanded.length > 0 || Array.isArray(filled);
      count += Math.max(1, expanded.length);
      if (count > LIMITS.steps)
        return top.at('steps').complain(`The limit is ${spellLimit('steps')} steps.`) ?? script;
      for (const { given, place, round } of expanded) {
        const step = await readStep(given, story, place);
        if (step?.variant && round) step.variant += ` ${round}`;
        if (step?.variant && variants.has(step.variant))
          place.at('name').complain(`Two steps are named "${step.variant}".`);
        variants.add(step?.variant);
        if (step) script[list].push(step);
        else isWhole = false;
      }
    }
  }
  variants.delete(undefined);
  if (!file.steps || (Array.isArray(file.steps) && file.steps.length === 0))
    top.at('steps').complain('An experiment file needs "steps".');
  else if (isWhole && lists.steps.length > 0 && variants.size === 0)
    top.at('steps').complain('No step has a "name" or an "expect", so there would be no results.');
  if (story.hasClock) script.zones.push(PROOF_ZONE);
  checkSchemeSteps(script);
  checkLimits(script, top.at('steps'));
  return script;
}
