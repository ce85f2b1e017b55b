import { existsSync } from 'node:fs';
import { findProgram } from './find-program.ts';

/** Something that the host must have. `doctor` reports it, and `setup` installs it if it is a package. */
export type Need = PackageNeed | ConditionNeed;

interface BaseNeed {
  /** The name that users see, such as `nft` or `user namespaces`. */
  name: string;
  /** The check must be quick, and change nothing. */
  met(): boolean | Promise<boolean>;
}

export interface PackageNeed extends BaseNeed {
  /** The Debian packages that bring it. */
  packages: string[];
  /** How to get it on a system that has no such packages. */
  elsewhere?: string;
}

/** A condition is checked only once every package is there, and every basic condition holds. */
export interface ConditionNeed extends BaseNeed {
  /** What the user can do about it, in a sentence or a command. */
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
