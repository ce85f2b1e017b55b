import { existsSync, readFileSync } from 'node:fs';
import { rm, symlink } from 'node:fs/promises';
import { isIP } from 'node:net';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { sha256OfFile } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';
import { extractOnly, mmdebstrap } from '../host/mmdebstrap.ts';
import type { Build } from './build.ts';
import { fillOnce, type Log, NotCachedError } from './cache-entry.ts';
import type { Family } from './drivers/family.ts';
import { DEFAULT_FAMILIES, findFamily } from './drivers/index.ts';
import { readEntry, treeOf, writeManifest } from './manifest.ts';
import { newestSuiteOf, programUnder, SUITES, suiteEntry, suitesOf } from './packaged.ts';
import { probe } from './probe.ts';

/** These packages hold dig, dnssec-verify and kzonecheck. Debian 11 lacks the last package. */
const toolsIn = (suite: string): string[] =>
  suite === 'bullseye' ? [] : ['bind9-dnsutils', 'bind9-utils', 'knot-dnssecutils'];

/** These paths are never used, or are copied from the host and do not belong in a cache that may be shared. */
const UNWANTED = 'dev var etc/apt etc/hostname etc/resolv.conf usr/share/doc usr/share/man usr/share/locale';

/** Reads the upstream version and the hints from a family's package. */
function readPackage(tree: string, { packages: [name = ''], hintsFile }: Family) {
  const changelog = join(tree, 'usr/share/doc', name, 'changelog.Debian.gz');
  const text = existsSync(changelog) ? gunzipSync(readFileSync(changelog)).toString() : '';
  const hints = hintsFile ? readFileSync(join(tree, hintsFile), 'utf8').split(/\s+/).filter(isIP) : undefined;
  return { version: /^\S+ \((?:\d+:)?(\d[\w.]*)/.exec(text)?.[1], hints };
}

/** Makes a tree that programs can run under, from packages and what they depend on. `inspect` sees all their files. */
export async function extract(
  suite: string,
  packages: string[],
  tree: string,
  log: Log,
  inspect = () => {},
): Promise<void> {
  // Drivers may count on Perl, as on any Debian system.
  await mmdebstrap({ suite, target: tree, args: extractOnly(['perl-base', ...packages]), log });
  inspect();
  for (const path of UNWANTED.split(' ')) await rm(join(tree, path), { recursive: true, force: true });
  for (const name of ['bin', 'sbin', 'lib', 'lib64']) {
    if (!existsSync(join(tree, name))) await symlink(`usr/${name}`, join(tree, name));
  }
}

async function unpack(entry: string, suite: string, families: Family[], packages: string[], log: Log) {
  await fillOnce(entry, {
    log,
    ready: async () => (await readEntry(entry)).length >= families.length,
    async fill(dir) {
      const tree = treeOf(dir);
      const facts: ReturnType<typeof readPackage>[] = [];
      await extract(suite, packages, tree, log, () =>
        facts.push(...families.map((one) => readPackage(tree, one))),
      );
      const builds: Build[] = [];
      for (const [index, family] of families.entries()) {
        const { version, hints } = facts[index] ?? {};
        await family.prepareTree?.(tree);
        const program = programUnder(tree, '/usr', family.program);
        if (!program) throw new Error(`Its packages hold no ${family.program}.`);
        builds.push({
          ...(await probe(family, { tree, program, env: family.env }, `Debian ${suite}`, version)),
          suite,
          packagedHints: hints,
        });
      }
      await writeManifest(dir, builds);
      log(builds.map(({ id }) => id).join(', '));
    },
  });
  return readEntry(entry);
}

/** Unpacks one of `SUITES`, with the default families that it has. */
export function unpackSuite(suite: string, log: Log): Promise<Build[]> {
  const families = DEFAULT_FAMILIES.filter((family) => suitesOf(family).includes(suite));
  const packages = [...families.flatMap((family) => family.packages), ...toolsIn(suite)];
  return unpack(suiteEntry(suite), suite, families, packages, (line) => log(`Debian ${suite}: ${line}`));
}

/** Unpacks one family alone. That also works in Debian testing, which often lacks another family's package. */
async function unpackFamily(
  family: Family,
  suite: string,
  report: Log,
  more: string[] = [],
): Promise<Build[]> {
  const entry = suiteEntry(suite, family.name, ...more);
  const log = (line: string) => report(`${family.name} from Debian ${suite}: ${line}`);
  const choices = [...(family.newerPackage ? [[family.newerPackage]] : []), family.packages];
  for (const packages of choices) {
    try {
      return await unpack(entry, suite, [family], [...packages, ...more], log);
    } catch (error) {
      if (!/locate package|no installation candidate/.test((error as Error).message)) throw error;
    }
  }
  throw new Error(`It has no package ${choices.map(([name]) => name).join(' or ')}.`);
}

/** Gives a family's packaged build, and unpacks it if it is not in the cache. */
export async function buildFromSuite(
  family: Family,
  log: Log,
  suite = newestSuiteOf(family),
  more: string[] = [],
): Promise<Build> {
  try {
    const isSetUp =
      DEFAULT_FAMILIES.includes(family) && SUITES.includes(suite) && suitesOf(family).includes(suite);
    const builds = await (isSetUp ? unpackSuite(suite, log) : unpackFamily(family, suite, log, more));
    const build = builds.find(({ driver }) => driver === family.name);
    if (!build) throw new Error('It was removed from the cache just now.');
    return build;
  } catch (error) {
    if (error instanceof NotCachedError) throw error;
    throw new InputError(`Cannot get ${family.name} from Debian ${suite}. ${(error as Error).message}`);
  }
}

/** Gives the same program under a tree that has what its local root needs. `setup` leaves that out, as few runs need it. */
export async function equipForLocalRoot(build: Build, log: Log): Promise<Build> {
  const family = findFamily(build);
  const needs = family?.localRootNeeds;
  if (!family || !needs || existsSync(join(build.tree, needs.file))) return build;
  const lacks = `For a local root, ${build.id} needs the Debian package ${needs.package}.`;
  const { suite } = build;
  if (!suite) throw new InputError(`${lacks} Install it, or add it to the "packages" of a "source".`);
  const entry = suiteEntry(suite, family.name, needs.package);
  const [equipped] = await unpackFamily(family, suite, log, [needs.package]);
  const [ours, theirs] = await Promise.all(
    [build, equipped ?? build].map(({ tree, program }) => sha256OfFile(join(tree, program))),
  );
  if (equipped && ours === theirs) return { ...build, tree: equipped.tree };
  throw new InputError(
    `${lacks} With it came another build, since Debian ${suite} has changed. Delete ${dirname(build.tree)} and ${entry}, and run "rootlab setup".`,
  );
}
