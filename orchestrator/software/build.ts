/** A template says how to start a resolver. Its texts still have their placeholders. */
export interface Template {
  args: string[];
  /** This is the config. */
  template: string;
  /** These are more files for its folder, by their paths there. */
  templates?: Record<string, string>;
  env?: Record<string, string>;
  /** The program has no hints of its own. */
  hints?: 'always';
  /** It never asks the root itself. */
  forwards?: boolean;
  /** The program reads this file as its standard input. */
  stdin?: string;
}

/** A build is one program at one version, ready to run. */
export interface Build {
  /** An id such as `unbound-1.17.1` is safe in file names, configs and commands. */
  id: string;
  /** This is the name of its driver. */
  driver: string;
  /** This is the version that the binary reports. */
  version: string;
  /** This is where it comes from, such as `Debian bookworm`. */
  origin: string;
  /** This changes with the binary, its extra config and its own files. Machines with the same packages agree on it. */
  fingerprint: string;
  /** This is the root file system that it runs under: an unpacked suite, or `/` for a program of this machine. */
  tree: string;
  /** This is the program's absolute path inside the tree. */
  program: string;
  /** This is the Debian suite that it comes from, if it is a packaged build. */
  suite?: string;
  /** These are extra config lines, which make a variant. */
  config?: string[];
  /** These are files of its own for its folder in the lab, by name. */
  files?: Record<string, string>;
  /** Its config gives the root a trust anchor, which takes the place of the lab's. */
  ownAnchor?: boolean;
  /** This is the name that a study or local file gave it, if it is a defined build. */
  name?: string;
  /** These variables are added to the program's otherwise clean environment. */
  env?: Record<string, string>;
  /** It runs in a root folder of its own, which is made from a `template` in the lab and has these `folders` too. */
  rootFolder?: { template: string; folders: string[]; workingDir: string; hasProgram: boolean };
  /** No log or error may show these words. */
  secrets?: string[];
  /** The `custom` driver starts it from this. */
  custom?: Template;
  /** Its Debian package gives it these addresses as hints. */
  packagedHints?: string[];
  /** It only forwards, and asks this recursive resolver unless the experiment gives it another. */
  upstream?: Build;
}
