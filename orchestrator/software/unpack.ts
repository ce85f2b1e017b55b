import { existsSync } from 'node:fs';
import { rm, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { sha256OfFile } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import { extractOnly, mmdebstrap } from '../host/mmdebstrap.ts';
import { cachePath } from '../paths.ts';
import type { Build } from './build.ts';
import { fillOnce } from './cache-entry.ts';
import type { Family } from './drivers/family.ts';
import { FAMILIES } from './drivers/index.ts';
import { readEntry, treeOf, writeManifest } from './manifest.ts';
import { SUITES } from './packaged.ts';
import { probe } from './probe.ts';

export type Log = (line: string) => void;

/** dig, dnssec-verify and kzonecheck. Debian 11 lacks the last package. */
const toolsIn = (suite: string): string[] =>
  suite === 'bullseye' ? [] : ['bind9-dnsutils', 'bind9-utils', 'knot-dnssecutils'];

/** Never used, or copied from the host and so not for a cache that may be shared. */
const UNWANTED = 'dev var etc/apt etc/hostname etc/resolv.conf usr/share/doc usr/share/man usr/share/locale';

/** Makes a tree that programs can run under, from packages and what they depend on. */
export async function extract(suite: string, packages: string[], tree: string, log: Log): Promise<void> {
  // Drivers may count on Perl, as on any Debian system.
  await mmdebstrap({ suite, target: tree, args: extractOnly(['perl-base', ...packages]), log });
  for (const path of UNWANTED.split(' ')) await rm(join(tree, path), { recursive: true, force: true });
  for (const name of ['bin', 'sbin', 'lib', 'lib64']) {
    if (!existsSync(join(tree, name))) await symlink(`usr/${name}`, join(tree, name));
  }
}

/** The path, inside a tree, of a family's program under a prefix. */
export const programUnder = (tree: string, prefix: string, { program }: Family): string | undefined =>
  ['sbin', 'bin'].map((folder) => join(prefix, folder, program)).find((path) => existsSync(join(tree, path)));

interface Unpacking {
  entry: string;
  suite: string;
  families: Family[];
  packages: string[];
}

async function unpack({ entry, suite, families, packages }: Unpacking, report: Log): Promise<Build[]> {
  const log = (line: string) => report(`Debian ${suite}: ${line}`);
  const describe = async (tree: string, family: Family): Promise<Build> => {
    const program = programUnder(tree, '/usr', family);
    if (!program) throw new Error(`Its packages hold no ${family.program}.`);
    return { ...(await probe(family, { tree, program }, `Debian ${suite}`)), suite };
  };
  await fillOnce(entry, {
    log,
    ready: async () => (await readEntry(entry)).length >= families.length,
    async fill(dir) {
      await extract(suite, packages, treeOf(dir), log);
      const builds: Build[] = [];
      for (const family of families) builds.push(await describe(treeOf(dir), family));
      await writeManifest(dir, builds);
      log(builds.map(({ id }) => id).join(', '));
    },
  });
  return readEntry(entry);
}

/** One of the standard suites, with every family. */
export function unpackSuite(suite: string, log: Log): Promise<Build[]> {
  const packages = [...FAMILIES.flatMap((family) => family.packages.slice(-1)), ...toolsIn(suite)];
  return unpack({ entry: cachePath('suites', suite), suite, families: FAMILIES, packages }, log);
}

const familyEntry = ({ name }: Family, suite: string, more: string[]) =>
  cachePath('suites', [suite, name, ...more].join('+'));

/** Of any other suite only the one family is unpacked: testing often lacks a package or two. */
async function unpackFamily(family: Family, suite: string, log: Log, more: string[] = []): Promise<Build[]> {
  const entry = familyEntry(family, suite, more);
  for (const name of family.packages) {
    try {
      return await unpack({ entry, suite, families: [family], packages: [name, ...more] }, log);
    } catch (error) {
      if (!/locate package|no installation candidate/.test((error as Error).message)) throw error;
    }
  }
  throw new Error(`It has no package ${family.packages.join(' or ')}.`);
}

export async function buildFromSuite(family: Family, suite: string, log: Log): Promise<Build> {
  try {
    const builds = await (SUITES.includes(suite)
      ? unpackSuite(suite, log)
      : unpackFamily(family, suite, log));
    const build = builds.find(({ driver }) => driver === family.name);
    if (!build) throw new Error('It was removed from the cache just now.');
    return build;
  } catch (error) {
    throw new InputError(`Cannot get ${family.name} from Debian ${suite}. ${(error as Error).message}`);
  }
}

/** The same program, under a tree that has what its local root needs. Few runs need that, so `setup` leaves it out. */
export async function equipForLocalRoot(build: Build, log: Log): Promise<Build> {
  const family = FAMILIES.find(({ name }) => name === build.driver);
  const needs = family?.localRootNeeds;
  if (!family || !needs || existsSync(join(build.tree, needs.file))) return build;
  const lacks = `For a local root, ${build.id} needs the Debian package ${needs.package}.`;
  const { suite } = build;
  if (!suite) throw new InputError(`${lacks} Install it, or add it to the "packages" of a "source".`);
  const entry = familyEntry(family, suite, [needs.package]);
  const [equipped] = await unpackFamily(family, suite, log, [needs.package]);
  const [ours, theirs] = await Promise.all(
    [build, equipped ?? build].map(({ tree, program }) => sha256OfFile(join(tree, program))),
  );
  if (equipped && ours === theirs) return { ...build, tree: equipped.tree };
  throw new InputError(
    `${lacks} With it came another build, since Debian ${suite} has changed. Delete ${dirname(build.tree)} and ${entry}, and run "rootlab setup".`,
  );
}
