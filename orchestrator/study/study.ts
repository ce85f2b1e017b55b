import { basename, extname, resolve } from 'node:path';
import {
  type Conditions,
  choicesOf,
  DEFAULT_CONDITIONS,
  mapConditions,
} from '../../analysis/results/conditions.ts';
import { InputError } from '../../common/input-error.ts';
import { warn } from '../../common/warn.ts';
import type { Scheme } from '../../zones/scheme.ts';
import { checkSchemeFits, loadRootSource, type RootSource } from '../../zones/source.ts';
import { MAX_RESOLVERS } from '../lab/network.ts';
import { type BuildChoice, listBuilds, selectResolvers, selectServerBuild } from './builds.ts';
import { type Catalogue, findById } from './catalogue.ts';
import { readStudyInput, type StudyInput, type StudySource } from './input.ts';
import { selectByPattern, selectServers } from './select.ts';
import type { Setup, System } from './setups.ts';

/** A study says which cells to run, with every name looked up. */
export interface Study {
  name: string;
  schemes: Scheme[];
  servers: (Setup | System)[];
  resolvers: BuildChoice[];
  conditions: { [Name in keyof Conditions]: Conditions[Name][] };
  repeat: number;
  wait: number;
  rootZone?: string;
  source: RootSource;
  backend: string;
  catalogue: Catalogue;
  /** These are all builds that could be chosen. */
  builds: BuildChoice[];
}

/** Gives the set-ups that a letter runs under this server. */
export const setupsOf = (server: Setup | System, letter: string, { setups }: Catalogue): Setup[] =>
  'letters' in server ? (server.letters[letter] ?? []).map((id) => findById(setups, id, 'set-up')) : [server];

/** Gives each set-up that the study's servers hold, once. */
export function allSetups({ servers, catalogue }: Pick<Study, 'servers' | 'catalogue'>): Setup[] {
  const letters = (server: Setup | System) => ('letters' in server ? Object.keys(server.letters) : ['']);
  return [...new Set(servers.flatMap((s) => letters(s).flatMap((letter) => setupsOf(s, letter, catalogue))))];
}

/** Gives the schemes that are asked for, and the root zone that they start from. Mistakes are noted in the input. */
export async function selectSchemes(input: StudyInput): Promise<{ schemes: Scheme[]; source: RootSource }> {
  const { catalogue, problems, settings } = input;
  const schemes = input.select('schemes', (pattern) => selectByPattern(catalogue.schemes, pattern, 'scheme'));
  const source = await loadRootSource(settings['root-zone'], warn).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    problems.add('', error.message);
    return loadRootSource(undefined);
  });
  if (input.rootZoneWas && input.rootZoneWas !== source.id && source.id !== 'compact')
    warn(`The root zone was ${input.rootZoneWas} and is now ${source.id}, so this is another cell.`);
  for (const scheme of schemes) {
    const where = catalogue.defined.schemes.find(({ id }) => id === scheme.id)?.where ?? '';
    problems.attempt(where, () => checkSchemeFits(scheme, source));
  }
  return { schemes, source };
}

function conditionsOf({ settings }: StudyInput): Study['conditions'] {
  return mapConditions((name) => {
    const asked = new Set<string | number>(settings[name] ?? [DEFAULT_CONDITIONS[name]]);
    return (
      choicesOf(name)?.filter((value) => asked.has(value)) ?? [...asked].sort((a, b) => Number(a) - Number(b))
    );
  }) as Study['conditions'];
}

export async function loadStudy(asked: StudySource): Promise<Study> {
  const input = readStudyInput(asked);
  const { catalogue, problems, settings } = input;
  const { schemes, source } = await selectSchemes(input);
  const servers = input.select('servers', (pattern) => selectServers(catalogue, pattern));

  const builds = await listBuilds(catalogue);
  if (builds.every(({ defined }) => defined)) {
    problems.throwIfAny();
    throw new Error('No DNS software is set up yet. Run "rootlab setup" first.');
  }
  const resolvers = settings.resolvers
    ? input.select('resolvers', (pattern) => selectResolvers(builds, pattern))
    : selectResolvers(builds);
  for (const setup of allSetups({ servers, catalogue })) {
    if (setup.build.some((name) => catalogue.broken.has(name.toLowerCase()))) continue;
    const where = catalogue.defined.servers.find(({ id }) => id === setup.id)?.where ?? setup.id;
    problems.attempt(where, () => selectServerBuild(builds, setup.build));
  }
  problems.throwIfAny();
  if (resolvers.length > MAX_RESOLVERS)
    throw new InputError(`A cell holds at most ${MAX_RESOLVERS} resolvers.`);

  const rootZone = settings['root-zone'];
  return {
    name: asked.file === undefined ? 'default' : basename(asked.file, extname(asked.file)),
    schemes,
    servers,
    resolvers,
    conditions: conditionsOf(input),
    repeat: settings.repeat ?? 1,
    wait: settings.wait ?? 5,
    rootZone: rootZone && resolve(rootZone),
    source,
    backend: settings.backend ?? 'netns',
    catalogue,
    builds,
  };
}
