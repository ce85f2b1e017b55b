import { dirname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  CONDITION_NAMES,
  type ConditionName,
  choicesOf,
  DRIVER_CONFIGS,
} from '../../analysis/results/conditions.ts';
import { matcher, splitList } from '../../analysis/results/names.ts';
import { expandHome } from '../home.ts';
import { type Locate, type Path, type Problems, unknownKey } from './problems.ts';
import { readYaml } from './read-yaml.ts';
import { DEFINITIONS, type Definition, ID, SETTINGS, type Settings } from './schema.ts';

export type Section = keyof typeof DEFINITIONS;

/** An entry is one item under `define`. It has no value if it has mistakes. */
export interface Entry<S extends Section> {
  id: string;
  value: Definition<S> | undefined;
  /** This is the value as the file has it. */
  raw: unknown;
  where: string;
  baseDir: string;
}

/** A layer is one source of a study: the flags, the study file or the local file. */
export interface Layer {
  settings: Settings;
  define: { [S in Section]: Entry<S>[] };
  locate: Locate;
  /** This is the id that its root zone had when rootlab wrote this file. */
  rootZoneWas?: unknown;
}

const FLAG_NAMES: Record<string, string> = { schemes: 'scheme', servers: 'server', resolvers: 'resolver' };
const SINGLE_VALUES = ['repeat', 'wait', 'root-zone', 'backend'];

const emptyLayer = (locate: Locate): Layer => ({
  settings: {},
  define: { schemes: [], builds: [], servers: [], systems: [] },
  locate,
});

/** A condition's fixed values are chosen like other names: by id, glob or `all`. */
function expandCondition(name: ConditionName, list: unknown): unknown {
  const values = choicesOf(name);
  if (!values) return list;
  const all = name === 'config' ? DRIVER_CONFIGS : values;
  return [list].flat().flatMap((item): readonly unknown[] => {
    if (typeof item !== 'string') return [item];
    const found = item.trim().toLowerCase() === 'all' ? all : values.filter(matcher(item));
    return found.length > 0 ? found : [item];
  });
}

function readSetting(layer: Layer, key: keyof Settings, value: unknown, problems: Problems): void {
  const list = typeof value === 'string' && !SINGLE_VALUES.includes(key) ? splitList(value) : value;
  const condition = CONDITION_NAMES.find((name) => name === key);
  const expanded = condition && problems.attempt(layer.locate([key]), () => expandCondition(condition, list));
  const parsed = problems.parse(SETTINGS[key], expanded ?? list, [key], layer.locate);
  if (parsed !== undefined) Object.assign(layer.settings, { [key]: parsed });
}

/** Flags are given by their names on the command line, such as `scheme` and `root-zone`. */
export function layerOfFlags(flags: Record<string, string | undefined>, problems: Problems): Layer {
  const flagOf = (key: PropertyKey = '') => FLAG_NAMES[String(key)] ?? String(key);
  const layer = emptyLayer(([key]) => `--${flagOf(key)}`);
  for (const key of Object.keys(SETTINGS) as (keyof Settings)[]) {
    if (flags[flagOf(key)] !== undefined) readSetting(layer, key, flags[flagOf(key)], problems);
  }
  layer.settings['root-zone'] &&= expandHome(layer.settings['root-zone']);
  return layer;
}

/** Gives the pairs of a mapping. Anything else is a mistake, and so is a key outside `valid`. */
function pairsOf(value: unknown, path: Path, valid: string[] | undefined, layer: Layer, problems: Problems) {
  if (value === undefined || value === '' || value === null) return [];
  if (typeof value !== 'object' || Array.isArray(value)) {
    problems.add(layer.locate(path), `${path.join('.') || 'The file'} must hold "key: value" lines.`);
    return [];
  }
  return Object.entries(value).filter(([key]) => {
    if (valid && !valid.includes(key)) problems.add(layer.locate([...path, key]), unknownKey(key, valid));
    return !valid || valid.includes(key);
  });
}

function readDefinitions(layer: Layer, define: unknown, baseDir: string, problems: Problems): void {
  for (const [section, entries] of pairsOf(define, ['define'], Object.keys(DEFINITIONS), layer, problems)) {
    const own: Entry<Section>[] = layer.define[section as Section];
    for (const [key, raw] of pairsOf(entries, ['define', section], undefined, layer, problems)) {
      const path = ['define', section, key];
      const [id, where] = [key.toLowerCase(), layer.locate(path)];
      const value = problems.parse(DEFINITIONS[section as Section], raw, path, layer.locate);
      if (!ID.test(id)) {
        problems.add(
          where,
          `${JSON.stringify(key)} is no valid id. Use up to 48 letters, digits, ".", "_" and "-".`,
        );
      } else if (own.some((entry) => entry.id === id)) problems.add(where, `"${id}" is defined twice.`);
      else own.push({ id, value, raw, where, baseDir });
    }
  }
}

export function layerOfFile(path: string, kind: 'study' | 'local', problems: Problems): Layer {
  const { value, locate } = readYaml(path, problems);
  // What follows from a file that is not YAML would only be noise.
  if (value === undefined) problems.throwIfAny();
  if (kind === 'study' && isDeepStrictEqual(value, {})) problems.add(path, 'The study file is empty.');
  return layerOfDocument({ path, value, locate }, kind, problems);
}

/** A document is a file that has been parsed. */
export interface Document {
  path: string;
  value: unknown;
  locate: Locate;
}

export function layerOfDocument(document: Document, kind: 'study' | 'local', problems: Problems): Layer {
  const { path, value, locate } = document;
  const layer = emptyLayer(locate);
  const baseDir = dirname(resolve(path));
  const keys = [...Object.keys(SETTINGS), 'define', 'record'];
  for (const [key, item] of pairsOf(value, [], keys, layer, problems)) {
    if (key === 'define') readDefinitions(layer, item, baseDir, problems);
    else if (kind === 'local') problems.add(locate([key]), `A local file holds only "define", not "${key}".`);
    else if (key === 'record') layer.rootZoneWas = Object(item)['root-zone'];
    else readSetting(layer, key as keyof Settings, item, problems);
  }
  const rootZone = layer.settings['root-zone'];
  if (rootZone) layer.settings['root-zone'] = resolve(baseDir, expandHome(rootZone));
  return layer;
}
