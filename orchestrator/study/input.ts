import { existsSync } from 'node:fs';
import { expandHome } from '../home.ts';
import { canServe } from '../software/drivers/index.ts';
import { buildCatalogue, type Catalogue } from './catalogue.ts';
import { type Document, type Layer, layerOfDocument, layerOfFile, layerOfFlags } from './layer.ts';
import { Problems } from './problems.ts';
import type { Settings } from './schema.ts';

export const DEFAULT_LOCAL_FILE = 'rootlab.local.yaml';

export interface StudySource {
  file?: string;
  /** Flags have their names from the command line, such as `scheme`, `root-zone` and `local`. */
  flags: Record<string, string | undefined>;
  /** These are named like flags, and apply where neither the flags nor the file give a value. */
  defaults?: Record<string, string | undefined>;
  /** These are keys to take from the file, if not all. Its definitions always count. */
  only?: (keyof Settings)[];
  /** These are the study keys of an experiment file. `file` beats them. */
  beneath?: Document;
  /** These are mistakes found so far, to be shown with the study's. */
  problems?: Problems;
}

/** This is a study before any name is looked up. Its mistakes are gathered, and not yet thrown. */
export interface StudyInput {
  settings: Settings;
  catalogue: Catalogue;
  problems: Problems;
  rootZoneWas?: unknown;
  /** Looks up each value of a list, and notes those that name nothing. */
  select<T>(key: 'schemes' | 'servers' | 'resolvers', lookUp: (pattern: string) => T[]): T[];
}

export function readStudyInput(source: StudySource): StudyInput {
  const { file, flags, defaults = {}, only, beneath, problems = new Problems() } = source;
  const local = flags.local ?? (existsSync(DEFAULT_LOCAL_FILE) ? DEFAULT_LOCAL_FILE : undefined);
  const study = file === undefined ? undefined : layerOfFile(expandHome(file), 'study', problems);
  if (study && only)
    study.settings = Object.fromEntries(
      Object.entries(study.settings).filter(([key]) => only.some((kept) => kept === key)),
    );
  const layers = [
    layerOfFlags({ scheme: 'all', server: 'current', ...defaults }, problems),
    beneath && layerOfDocument(beneath, 'study', problems),
    study,
    local === undefined ? undefined : layerOfFile(expandHome(local), 'local', problems),
    layerOfFlags(flags, problems),
  ].filter((layer): layer is Layer => layer !== undefined);

  const settings: Settings = Object.assign({}, ...layers.map((layer) => layer.settings));
  // A variant that is defined and never chosen would look like one that changes nothing.
  const own = layers.slice(0, local === undefined ? undefined : -2).flatMap(({ define }) => define.builds);
  for (const { id, value, where } of settings.resolvers ? [] : own)
    if (value && !canServe(value))
      problems.warn(where, `${id} runs only if "resolvers" or --resolver names it.`);
  const catalogue = buildCatalogue(layers, problems);
  return {
    settings,
    catalogue,
    problems,
    rootZoneWas: study?.rootZoneWas,
    select(key, lookUp) {
      const locate = layers.findLast((layer) => layer.settings[key])?.locate;
      const found = (settings[key] ?? []).flatMap((pattern, index) => {
        if (catalogue.broken.has(pattern.toLowerCase())) return [];
        return problems.attempt(locate?.([key, index]) ?? '', () => lookUp(pattern)) ?? [];
      });
      return [...new Set(found)];
    },
  };
}
