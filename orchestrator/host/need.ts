import { existsSync } from 'node:fs';
import { unique } from '../../common/collections.ts';
import { unavailable } from './apt.ts';
import { findProgram } from './find-program.ts';

/** The host must meet each need. `doctor` reports it, and `setup` installs it if it is a package. */
export type Need = PackageNeed | ConditionNeed;

interface BaseNeed {
  /** This is the name that users see, such as `nft` or `user namespaces`. */
  name: string;
  /** The check must be quick, and change nothing. */
  met(): boolean | Promise<boolean>;
}

export interface PackageNeed extends BaseNeed {
  /** These are the Debian packages that bring it. */
  packages: string[];
  /** This is how to get it on a system that has no such packages. */
  elsewhere?: string;
}

/** A condition is checked only once every package is there, and every basic condition holds. */
interface ConditionNeed extends BaseNeed {
  /** This is what the user can do about it, in a sentence or a command. */
  remedy: string;
  /** It is checked with the packages, since other conditions cannot be judged without it. */
  basic?: boolean;
}

export const isRoot = (): boolean => process.getuid?.() === 0;

export const program = (name: string, ...packages: string[]): PackageNeed => ({
  name,
  packages,
  met: () => findProgram(name) !== undefined,
});

export const file = (path: string, ...packages: string[]): PackageNeed => ({
  name: path,
  packages,
  met: () => existsSync(path),
});

async function failing<Kind extends Need>(needs: Kind[]): Promise<Kind[]> {
  const met = await Promise.all(needs.map((need) => need.met()));
  return needs.filter((_, index) => !met[index]);
}

/** Leaves a condition `unchecked` if its check may use something that is missing. */
export async function inspectNeeds(needs: Need[]) {
  const conditions = needs.filter((need) => 'remedy' in need);
  const missing = await failing(needs.filter((need) => 'packages' in need));
  const unmet = await failing(conditions.filter((need) => need.basic));
  const rest = conditions.filter((need) => !need.basic);
  const unchecked = missing.length + unmet.length > 0 ? rest : [];
  if (unchecked.length === 0) unmet.push(...(await failing(rest)));
  const others: Need[] = [...missing, ...unmet, ...unchecked];
  return { met: needs.filter((need) => !others.includes(need)), missing, unmet, unchecked };
}

export const packagesFor = (missing: PackageNeed[]) => unique(missing.flatMap((need) => need.packages));

const UPDATE = 'Run "apt-get update", and on Ubuntu enable the component universe.';

/** Sorts missing needs into those that apt can install, and those that need a remedy by hand. */
export async function splitByRemedy(missing: PackageNeed[]) {
  const lacking = missing.length > 0 ? await unavailable(packagesFor(missing)) : [];
  const lackedBy = (need: PackageNeed) => need.packages.filter((name) => lacking.includes(name));
  const installable = missing.filter((need) => lackedBy(need).length === 0);
  const byHand = missing
    .filter((need) => !installable.includes(need))
    .map((need) => ({
      name: need.name,
      remedy: `apt has no package ${lackedBy(need).join(' or ')} here. ${need.elsewhere ?? UPDATE}`,
    }));
  return { installable, byHand };
}
