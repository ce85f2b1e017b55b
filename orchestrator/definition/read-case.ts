import { checkAmbiguities } from './ambiguity.ts';
import { CASE_KEYS, type CaseSettings, type Definition } from './definition.ts';
import { readHints } from './hints.ts';
import { LIMITS, spellLimit } from './limits.ts';
import type { Location } from './location.ts';
import { type NamedFile, readNamedFile } from './named-file.ts';
import { readStep } from './read-step.ts';
import { expandSteps } from './repeat.ts';
import type { Step } from './steps/index.ts';
import { fillIn, type Scope } from './variables.ts';

/** These locations tie a definition to its file, so that later checks can name a line. */
export interface Locations {
  top: Location;
  steps: Map<Step, Location>;
}

export interface CaseDefinition {
  definition: Definition;
  locations: Locations;
  /** It has read these files. */
  files: NamedFile[];
}

function readSettings(file: Record<string, unknown>, scope: Scope, top: Location): CaseSettings {
  const { before, steps, ...schemas } = CASE_KEYS;
  const settings = Object.entries(schemas).flatMap(([key, schema]) => {
    const value = fillIn(file[key] || undefined, scope, top.at(key));
    if (key === 'root') checkAmbiguities(value, top.at(key));
    const parsed = value === undefined ? undefined : top.at(key).parse(schema, value);
    return parsed === undefined ? [] : [[key, parsed]];
  });
  return Object.fromEntries(settings);
}

/** Fills in and reads the steps one by one, so that a mistake in one hides none in the others. */
function readSteps(file: Record<string, unknown>, scope: Scope, { top, steps: located }: Locations) {
  const lists = { before: [] as Step[], steps: [] as Step[] };
  const names = new Set<string>();
  let [isWhole, count] = [true, 0];
  for (const list of ['before', 'steps'] as const) {
    const given = Array.isArray(file[list])
      ? file[list]
      : fillIn(file[list] || undefined, scope, top.at(list));
    const items = (given !== undefined && top.at(list).parse(CASE_KEYS[list], given)) || [];
    isWhole &&= list === 'before' || items.length > 0;
    for (const [index, item] of items.entries()) {
      const filled = fillIn(item, scope, top.at(list, index), []);
      const expanded = filled === undefined ? [] : expandSteps(filled, top.at(list, index));
      isWhole &&= expanded.length > 0 || Array.isArray(filled);
      count += Math.max(1, expanded.length);
      if (count > LIMITS.steps)
        return top.at('steps').addError(`The limit is ${spellLimit('steps')} steps.`) ?? lists;
      for (const one of expanded) {
        const step = readStep(one);
        isWhole &&= step !== undefined;
        if (!step) continue;
        if (step.name && names.has(step.name))
          one.location.at('name').addError(`Two steps are named "${step.name}".`);
        if (step.name) names.add(step.name);
        lists[list].push(step);
        located.set(step, one.location);
      }
    }
  }
  if (!file.steps || (Array.isArray(file.steps) && file.steps.length === 0))
    top.at('steps').addError('An experiment file needs "steps".');
  else if (isWhole && names.size === 0)
    top.at('steps').addError('No step has a "name" or an "expect", so there would be no results.');
  return lists;
}

/** Reads one case of a file. Values that have mistakes are left out of its definition. */
export async function readCase(
  file: Record<string, unknown>,
  head: Pick<Definition, 'title' | 'about'>,
  scope: Scope,
  top: Location,
): Promise<CaseDefinition> {
  const locations = { top, steps: new Map() };
  const settings = readSettings(file, scope, top);
  const { 'hints-file': givenHints = '', anchor } = settings;
  const hints = readNamedFile(givenHints || undefined, top.at('hints-file'));
  settings['hints-file'] = hints && (await readHints(givenHints, hints.text, top.at('hints-file')));
  const anchors =
    typeof anchor === 'object' ? readNamedFile(anchor.file, top.at('anchor', 'file')) : undefined;
  if (typeof anchor === 'object' && anchor.file) anchor.file = anchors?.text;
  // A cell has the wait as a number, however it was written.
  const { wait, ...defaults } = scope.variables;
  const steps = readSteps(file, scope, locations);
  const definition = { ...head, defaults, ...settings, ...steps };
  return { definition, locations, files: [hints, anchors].filter((one) => one !== undefined) };
}
