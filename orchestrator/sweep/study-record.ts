import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { parse, stringify } from 'yaml';
import { withAbsolutePaths } from '../software/absolute-paths.ts';
import type { Build } from '../software/build.ts';
import type { Entry, Layer, Section } from '../study/layer.ts';
import type { Software } from '../study/plan.ts';
import { publicId } from '../study/select.ts';
import { allSetups, type Study } from '../study/study.ts';
import type { ResultsFolder } from './folder.ts';

export const STUDY_FILE = 'study.yaml';

export const toYaml = (value: object) => stringify(value, { aliasDuplicateObjects: false });

/** Follows `base` from these ids, since a definition is of no use without what it starts from. */
function withBases<S extends Section>(entries: Entry<S>[], ids: string[]): Entry<S>[] {
  const wanted = new Set(ids);
  for (const entry of entries.toReversed()) {
    const { base } = entry.raw as { base?: string };
    if (base && wanted.has(entry.id)) wanted.add(base.toLowerCase());
  }
  return entries.filter(({ id }) => wanted.has(id));
}

/** The `define` of a study file that holds these entries, and means the same in any folder. */
export function asWritten({ builds, ...rest }: Layer['define']) {
  const placed = builds.map((entry) => ({
    ...entry,
    raw: entry.value && withAbsolutePaths(entry.value, entry.baseDir),
  }));
  const sections = Object.entries({ ...rest, builds: placed })
    .filter(([, entries]) => entries.length > 0)
    .map(([name, entries]) => [name, Object.fromEntries(entries.map(({ id, raw }) => [id, raw]))]);
  return sections.length > 0 ? Object.fromEntries(sections) : undefined;
}

/** An experiment may test other programs than these. */
export const askedResolvers = (study: Study): Promise<Build[]> =>
  Promise.all(study.resolvers.map((choice) => choice.provide()));

/** The definitions that the study uses, but none that tells of a confidential set-up. */
export function usedDefinitions(study: Study, software: Software, resolvers: Build[]) {
  const { defined, setups, systems } = study.catalogue;
  const secret = setups.filter(({ alias }) => alias).map(({ id }) => id);
  const isOpen = (id: string) =>
    !Object.values(systems.find((system) => system.id === id)?.letters ?? {}).some((ids) =>
      ids.some((setup) => secret.includes(setup)),
    );
  const openSetups = allSetups(study).filter(({ alias }) => !alias);
  const ran = [...resolvers, ...openSetups.flatMap((setup) => software.setups.get(setup)?.build ?? [])];
  const idsOf = (items: { id: string }[]) => items.map(({ id }) => id);
  const define = asWritten({
    schemes: withBases(defined.schemes, idsOf(study.schemes)),
    builds: defined.builds.filter(({ id }) => ran.some((build) => build.name === id)),
    servers: withBases(defined.servers, idsOf(openSetups)),
    systems: withBases(defined.systems, idsOf(study.servers)).filter(({ id }) => isOpen(id)),
  });
  return { define, ran };
}

function readEarlier(path: string) {
  try {
    return existsSync(path) ? parse(readFileSync(path, 'utf8')) : undefined;
  } catch {
    return { unreadable: readFileSync(path, 'utf8') };
  }
}

/**
 * Writes what was asked as a study file, with the exact builds. Other requests that the folder has
 * answered stay under `record`. A request that only runs some cells again does not take the top place.
 */
export async function recordStudy(folder: ResultsFolder, study: Study, software: Software, again: boolean) {
  const resolvers = await askedResolvers(study);
  const { define, ran } = usedDefinitions(study, software, resolvers);
  const asked = JSON.parse(
    JSON.stringify({
      schemes: study.schemes.map(({ id }) => id),
      servers: study.servers.map(publicId),
      resolvers: resolvers.map(({ id }) => id),
      ...study.conditions,
      repeat: study.repeat,
      wait: study.wait,
      'root-zone': study.rootZone,
      backend: study.backend,
      define,
    }),
  );
  const { record, ...previous } = readEarlier(join(folder.dir, STUDY_FILE)) ?? asked;
  const top = again ? previous : asked;
  const others = [...(record?.['also-asked'] ?? []), previous, asked].filter(
    (request, index, all) =>
      ![top, ...all.slice(0, index)].some((other) => isDeepStrictEqual(other, request)),
  );
  const builds = [...software.resolvers, ...ran, software.helper, ...Object.values(software.extra)].map(
    ({ id, origin, fingerprint }) => [id, { origin, fingerprint }],
  );
  const file = {
    ...top,
    record: {
      builds: { ...record?.builds, ...Object.fromEntries(builds) },
      'also-asked': others.length > 0 ? others : undefined,
    },
  };
  folder.writeFile(STUDY_FILE, toYaml(file));
}
