/** One program at one version, ready to run. */
export interface Build {
  /** An id such as `unbound-1.17.1`. It is safe in file names, configs and commands. */
  id: string;
  /** The name of its driver. */
  driver: string;
  /** The version that the binary reports. */
  version: string;
  /** Where it comes from, such as `Debian bookworm`. */
  origin: string;
  /** Changes whenever the binary, its extra config or its own files do; equal on two machines with the same packages. */
  fingerprint: string;
  /** The root file system that it runs under: an unpacked suite, or `/` for a program of this machine. */
  tree: string;
  /** The program's absolute path inside the tree. */
  program: string;
  /** The Debian suite that it comes from, if it is a packaged build. */
  suite?: string;
  /** Extra config lines, which make a variant. */
  config?: string[];
  /** Files of its own for its folder in the lab, by name. */
  files?: Record<string, string>;
  /** Its config gives the root a trust anchor, which takes the place of the lab's. */
  ownAnchor?: boolean;
  /** The name that a study or local file gave it, if it is a defined build. */
  name?: string;
  /** Added to the program's otherwise clean environment. */
  env?: Record<string, string>;
  /** For the `custom` driver: the arguments and the config, with their placeholders still in. */
  custom?: { args: string[]; template: string };
}
