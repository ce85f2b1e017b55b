import { InputError } from '../../common/input-error.ts';
import { LETTERS } from '../../zones/addresses.ts';
import { defineScheme, SCHEMES, type Scheme } from '../../zones/scheme.ts';
import { RULES } from '../programs/proxy/priming/rules.ts';
import type { Entry, Layer, Section } from './layer.ts';
import type { Problems } from './problems.ts';
import type { Definition } from './schema.ts';
import type { Setup, System } from './setups.ts';
import { SETUPS, SYSTEMS } from './surveyed.ts';

/** A study chooses from the catalogue: what rootlab ships, and what the study and local files define. */
export interface Catalogue {
  schemes: Scheme[];
  setups: Setup[];
  systems: System[];
  /** These are the files' own entries. Of two with one id, the later is here. */
  defined: Layer['define'];
  /** These are ids whose definitions have mistakes. Those are reported already, so a use of the id is not. */
  broken: Set<string>;
}

const RESERVED = ['all', 'groups'];

export function findById<T extends { id: string }>(items: T[], id: string, kind: string): T {
  const found = items.find((item) => item.id === id.toLowerCase());
  if (found) return found;
  throw new InputError(
    `Unknown ${kind} ${JSON.stringify(id)}. Choose from ${items.map((i) => i.id).join(', ')}.`,
  );
}

function upsert<T extends { id: string }>(items: T[], item: T): void {
  const index = items.findIndex(({ id }) => id === item.id);
  items[index < 0 ? items.length : index] = item;
}

const withoutUndefined = <T extends object>(object: T) =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as Partial<T>;

function aliasOf(
  id: string,
  { confidential, alias }: Definition<'servers'>,
  base: Setup | undefined,
  known: Setup[],
) {
  // A public set-up that is based on a confidential one would reveal it.
  if (!(confidential ?? (alias !== undefined || base?.alias !== undefined))) {
    if (base?.alias)
      throw new InputError(`"${id}" is based on a confidential set-up, so it must be one too.`);
    return undefined;
  }
  const taken = known.filter((setup) => setup.id !== id).flatMap((setup) => setup.alias?.toLowerCase() ?? []);
  let number = 1;
  while (taken.includes(`x${number} (conf)`)) number++;
  const label = `${(alias ?? `X${number}`).replace(/\s*\(conf\)\s*$/i, '')} (conf)`;
  if (taken.includes(label.toLowerCase())) throw new InputError(`The alias "${label}" is taken.`);
  return label;
}

function defineSetup(id: string, definition: Definition<'servers'>, catalogue: Catalogue): Setup {
  if (LETTERS.some((letter) => letter === id) || catalogue.systems.some((system) => system.id === id)) {
    throw new InputError(`"${id}" already names a letter or a system, so it cannot name a set-up.`);
  }
  const base =
    definition.base === undefined ? undefined : findById(catalogue.setups, definition.base, 'set-up');
  const { rules } = definition;
  const build = definition.build ?? base?.build ?? (rules && findById(SETUPS, 'x7', 'set-up').build);
  if (!build) throw new InputError(`The set-up "${id}" needs a "build", such as bind-9.20*, or a "base".`);
  const settings = withoutUndefined({
    ednsSize: definition['edns-size'],
    cookies: definition.cookies,
    minimalResponses: definition['minimal-responses'],
  });
  // Its group is not inherited: whether it still answers like its base is for `responses` to find.
  return {
    id,
    build,
    settings: { ...base?.settings, ...settings },
    ...withoutUndefined({
      letter: definition.letter ?? base?.letter ?? catalogue.setups.find((setup) => setup.id === id)?.letter,
      mtu: definition.mtu ?? base?.mtu,
      mss: { ...base?.mss, ...withoutUndefined({ 4: definition['mss-v4'], 6: definition['mss-v6'] }) },
      rules: typeof rules === 'string' ? RULES[rules as keyof typeof RULES] : (rules ?? base?.rules),
      box: definition.box ?? base?.box,
      surveyed: definition.surveyed?.normalize(),
      alias: aliasOf(id, definition, base, catalogue.setups),
    }),
  };
}

function defineSystem(id: string, definition: Definition<'systems'>, catalogue: Catalogue): System {
  if (LETTERS.some((letter) => letter === id) || catalogue.setups.some((setup) => setup.id === id)) {
    throw new InputError(`"${id}" already names a letter or a set-up, so it cannot name a system.`);
  }
  const { base: baseId, ...own } = definition as { base?: string } & Record<string, string[] | undefined>;
  const base = baseId === undefined ? undefined : findById(catalogue.systems, baseId, 'system');
  const letters = { ...base?.letters };
  for (const [letter, ids = []] of Object.entries(own)) {
    const usable = ids.filter((setup) => !catalogue.broken.has(setup.toLowerCase()));
    letters[letter] = usable.map((setup) => findById(catalogue.setups, setup, 'set-up').id);
  }
  const missing = LETTERS.filter((letter) => !letters[letter]);
  if (missing.length > 0) {
    throw new InputError(`The system "${id}" has no set-up for ${missing.join(', ')}. Add "base: current".`);
  }
  return { id, summary: base ? `your own, based on ${base.id}` : 'your own', letters };
}

/** Later layers add to earlier ones, or replace entries with the same id. */
export function buildCatalogue(layers: Layer[], problems: Problems): Catalogue {
  const catalogue: Catalogue = {
    schemes: [...SCHEMES],
    setups: [...SETUPS],
    systems: [...SYSTEMS],
    defined: { schemes: [], builds: [], servers: [], systems: [] },
    broken: new Set(),
  };
  const read = <S extends Section>(section: S, add: (id: string, definition: Definition<S>) => void) => {
    for (const entry of layers.flatMap((layer): Entry<S>[] => layer.define[section])) {
      const { id, value, where } = entry;
      catalogue.broken.add(id);
      if (value === undefined) continue;
      problems.attempt(where, () => {
        if (RESERVED.includes(id)) throw new InputError(`"${id}" is a reserved word, so it cannot be an id.`);
        add(id, value);
        upsert<Entry<S>>(catalogue.defined[section], entry);
        catalogue.broken.delete(id);
      });
    }
  };
  read('schemes', (id, value) => upsert(catalogue.schemes, defineScheme(id, value, catalogue.schemes)));
  read('builds', () => {});
  read('servers', (id, value) => upsert(catalogue.setups, defineSetup(id, value, catalogue)));
  read('systems', (id, value) => upsert(catalogue.systems, defineSystem(id, value, catalogue)));
  return catalogue;
}
