import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { parse, stringify } from 'yaml';
import type { CellInputs } from '../../analysis/results/cell.ts';
import { isWritable } from '../../common/files.ts';
import { cachePath } from '../paths.ts';
import { withAbsolutePaths } from '../software/absolute-paths.ts';
import type { Build } from '../software/build.ts';
import type { Entry, Layer, Section } from '../study/layer.ts';
import type { Cell, Software } from '../study/plan.ts';
import { secretDigest } from '../study/secret-digest.ts';
import { publicId } from '../study/select.ts';
import { allSetups, type Study } from '../study/study.ts';
import type { ResultsFolder } from './folder.ts';

export const STUDY_FILE = 'study.yaml';

const toYaml = (value: object) => stringify(value, { aliasDuplicateObjects: false });

/** Follows `base` from these ids, since a definition is of no use without what it starts from. */
function withBases<S extends Section>(entries: Entry<S>[], ids: string[]): Entry<S>[] {
  const wanted = new Set(ids);
  for (const entry of entries.toReversed()) {
    const { base } = entry.raw as { base?: string };
    if (base && wanted.has(entry.id)) wanted.add(base.toLowerCase());
  }
  return entries.filter(({ id }) => wanted.has(id));
}

/** Gives the `define` of a study file that holds these entries, and means the same in any folder. */
function asWritten({ builds, ...rest }: Layer['define']) {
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
const askedResolvers = (study: Study): Promise<Build[]> =>
  Promise.all(study.resolvers.map((choice) => choice.provide()));

/** Gives the definitions that the study uses, but none that tells of a confidential set-up. */
function usedDefinitions(study: Study, software: Software, resolvers: Build[]) {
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

/**
 * Confidential definitions stay out of the results, and so does their file's path, which may name the
 * operator. A copy goes to the cache, under a name that says nothing.
 */
function keepInCache({ catalogue }: Study): string | undefined {
  const text = toYaml({ define: asWritten(catalogue.defined) });
  const path = cachePath('confidential', `${secretDigest(text)}.yaml`);
  if (!isWritable(dirname(path))) return undefined;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(path, text, { mode: 0o600 });
  return path.startsWith(`${homedir()}/`) ? `~${path.slice(homedir().length)}` : path;
}

/**
 * Gives what it takes to run one cell again: a study file for its folder, and the files outside that it needs. The
 * results folder's own study file will not do, since it tells of the latest request only.
 */
export async function describeInputs(
  cell: Cell,
  whole: Study,
): Promise<{ inputs: CellInputs; files: Record<string, string> }> {
  const servers = whole.servers.filter((server) => publicId(server) === cell.server.id);
  const resolvers = await askedResolvers(whole);
  const { define } = usedDefinitions({ ...whole, schemes: [cell.scheme], servers }, cell.software, resolvers);
  const isSecret = Object.values(cell.server.letters).some((setups) => setups.some(({ alias }) => alias));
  const study = toYaml({
    schemes: cell.scheme.id,
    servers: [cell.server.id],
    resolvers: resolvers.map(({ id }) => id),
    ...cell.conditions,
    repeat: cell.repeat,
    wait: cell.wait,
    'root-zone': whole.rootZone,
    backend: whole.backend,
    define,
    record: whole.rootZone && { 'root-zone': cell.source.id },
  });
  const inputs = {
    resolvers: resolvers.map(({ id }) => id),
    rootZone: whole.rootZone,
    local: isSecret ? keepInCache(whole) : undefined,
  };
  return { inputs, files: { [STUDY_FILE]: study } };
}
