import { existsSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Build } from './build.ts';

/** Binding these one by one, and not the tree as a whole, leaves room to mount any shared folder. */
export const TOP_FOLDERS = ['usr', 'etc', 'bin', 'sbin', 'lib', 'lib64'];

const ENVIRONMENT = {
  PATH: '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin',
  LC_ALL: 'C',
  // Keeps the C library from sending queries: Knot DNS looks up its host's name, and waits for the answer.
  RES_OPTIONS: 'attempts:0',
};

/** A folder that keeps its path, or one with the path that it gets inside. */
type Share = string | [outside: string, inside: string];

type Sandboxed = Pick<Build, 'tree' | 'env' | 'custom'> & { program?: string };

function rootMounts(tree: string): string[] {
  if (tree === '/') return ['--ro-bind', '/', '/'];
  return [...TOP_FOLDERS.flatMap((name) => ['--ro-bind-try', join(tree, name), `/${name}`]), '--dir', '/tmp'];
}

/** The programs whose Debian and Ubuntu packages bring an AppArmor profile. */
const PROFILED = /^(\/usr)?\/sbin\/(named|unbound)$/;

/**
 * AppArmor knows a program by its path, even in a sandbox, and its profile would keep ours from the lab's
 * files. So these run under another path: in /dev, the one folder where every sandbox can make a file.
 */
const pathInside = (program: string) =>
  PROFILED.test(program) ? `/dev/rootlab/${basename(program)}` : program;

const relocate = ({ program = '' }: Sandboxed, argv: string[]) =>
  argv.map((word) => (word === program ? pathInside(program) : word));

/** A `custom` build sees this file of its folder as `/etc/resolv.conf`. */
export const RESOLV_CONF = 'etc/resolv.conf';

function resolvConfMounts(tree: string, dir: string): string[] {
  if (tree === '/' && !existsSync('/etc/resolv.conf')) return [];
  const target = tree === '/' ? realpathSync('/etc/resolv.conf') : '/etc/resolv.conf';
  // This machine's file may be a link into /run, and the lab's own /run is read-only here.
  return [
    ...(target.startsWith('/run/') ? ['--tmpfs', '/run'] : []),
    '--ro-bind',
    join(dir, RESOLV_CONF),
    target,
  ];
}

function mountsOf(tree: string, programs: string[], share: Share[], more: string[] = []): string[] {
  const profiled = programs.filter((program) => PROFILED.test(program));
  return [
    ...rootMounts(tree),
    ...['--dev', '/dev', '--proc', '/proc', ...more],
    ...profiled.flatMap((program) => ['--ro-bind', join(tree, program), pathInside(program)]),
    ...share.flatMap((folder) => ['--bind', ...(typeof folder === 'string' ? [folder, folder] : folder)]),
  ];
}

const environmentIn = (dir: string) => Object.entries({ ...ENVIRONMENT, HOME: dir });

/** Gives Bubblewrap's arguments that set the environment. */
export const environmentArguments = (dir: string, env: Build['env'] = {}): string[] =>
  [...environmentIn(dir), ...Object.entries(env)].flatMap((pair) => ['--setenv', ...pair]);

const withCleanEnvironment = (dir: string) => [
  'env',
  '-i',
  ...environmentIn(dir).map((pair) => pair.join('=')),
];

/**
 * The command line that runs `argv` from a build's tree, read-only but for the `share` folders.
 * It keeps the caller's network, process ids and privileges: the lab isolates the daemon.
 */
export function sandboxed(
  build: Sandboxed,
  { dir, share, cleanAlready }: { dir: string; share: Share[]; cleanAlready?: boolean },
  argv: string[],
): string[] {
  return [
    // Bubblewrap's own --clearenv is missing from Debian 11. A caller with a clean environment saves a process.
    ...(cleanAlready ? ['bwrap', ...environmentArguments(dir)] : [...withCleanEnvironment(dir), 'bwrap']),
    '--die-with-parent',
    ...mountsOf(build.tree, [build.program ?? ''], share, build.custom && resolvConfMounts(build.tree, dir)),
    ...Object.entries(build.env ?? {}).flatMap(([name, value]) => ['--setenv', name, value]),
    ...['--chdir', dir, '--'],
    ...relocate(build, argv),
  ];
}

/** Leaves one sleeping process, and prints its id. Every unpacked suite has Perl, but not all have a shell. */
const KEEP_ALIVE = 'my $pid = fork // die "fork: $!"; if ($pid) { print $pid } else { close STDOUT; sleep }';

/**
 * The command line that makes one sandbox for many programs of a suite, and prints the id of a process that
 * stays in it. They must not see each other's files, so it has no writable /tmp or /dev/shm.
 */
export const keptSandbox = (tree: string, programs: string[], share: Share[]): string[] => [
  ...['bwrap', ...mountsOf(tree, programs, share)],
  ...['--remount-ro', '/dev', '--remount-ro', '/'],
  ...['--', '/usr/bin/perl', '-e', KEEP_ALIVE],
];

/** As `sandboxed` for a build without `env`, in the kept sandbox whose root folder is `root`. */
export const inKeptSandbox = (root: string, build: Sandboxed, dir: string, argv: string[]): string[] => [
  ...withCleanEnvironment(dir),
  ...['unshare', `--root=${root}`, `--wd=${dir}`, '--'],
  ...relocate(build, argv),
];

/** This prefix gives a command no network, and ends all of its processes with it. */
export const OFFLINE = ['unshare', '-Urn', '--pid', '--fork', '--kill-child', '--mount-proc'];
