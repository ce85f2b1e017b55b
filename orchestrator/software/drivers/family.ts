import type { Build } from '../build.ts';
import type { ResolverDriver, ServerDriver } from './driver.ts';

/** How to compile a family's releases in a Debian build root. */
export interface Recipe {
  /** Debian packages, on top of a compiler and the autotools. */
  packages: string[];
  /**
   * A shell script, run at the top of the source, that installs under `$DESTDIR/usr/local`.
   * `"$@"` holds the user's configure flags and `$JOBS` the number of cores.
   */
  script: string;
  /** The first version, as its `meson.build` states it, that the default suite is too old to compile. */
  newer?: { from: string; suite: string };
}

/** All that rootlab knows about one family of programs. To add one, list it in index.ts. */
export interface Family {
  /** The driver's name, and the start of its builds' ids. */
  name: string;
  /** The Debian suites that have it, oldest first. By default they are the three that `setup` unpacks. */
  suites?: string[];
  /** The Debian packages that it needs. */
  packages: string[];
  /** A package that replaces those in suites after the three, where there is one of this name. */
  newerPackage?: string;
  /** The program's name in `sbin` or `bin` under a prefix, or its path from the prefix. */
  program: string;
  /** The flag that prints the version, and a pattern whose first group finds it. By default it is the package's. */
  version?: { flag: string; pattern: RegExp };
  /** It never asks the root itself, so it needs `forwardTo`. */
  forwardsOnly?: boolean;
  /** It takes no queries, so a study cannot choose it. */
  isLibrary?: boolean;
  /** Its driver cannot say which address it sends from, so it needs a host with no other. */
  needsOwnHost?: boolean;
  /** Its package keeps a list of the root's addresses here, since the program has none. */
  hintsFile?: string;
  /** Changes the unpacked packages before they enter the cache. */
  prepareTree?(tree: string): Promise<void>;
  /** Environment variables for its packaged builds. */
  env?: Record<string, string>;
  /** Without a recipe, it cannot be built from `source`. */
  recipe?: Recipe;
  /** A Debian package that only its local root needs, and a file that shows whether the package is there. */
  localRootNeeds?: { package: string; file: string };
  /** Throws, before any cell runs, if the driver cannot place a build's extra config. */
  checkConfig?(build: Build): void;
  resolver?: ResolverDriver;
  server?: ServerDriver;
}
