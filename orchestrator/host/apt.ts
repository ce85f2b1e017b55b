import { execa } from 'execa';

const DEBIAN_SUITE = /^(buster|bullseye|bookworm|trixie|forky|duke|sid|(old)*stable|testing|unstable)$/;

/** These settings say how to reach a mirror and judge its dates. None of them weakens signature checks. */
const PASSED_ON =
  /^Acquire::((https?|ftp|tor)::|(Retries|ForceIPv[46]|Check-Valid-Until|Check-Date|Max-FutureTime)\s)/i;

async function outputLines(program: string, args: string[]): Promise<string[]> {
  const { stdout } = await execa(program, args, { reject: false, stdin: 'ignore', env: { LC_ALL: 'C' } });
  return (stdout ?? '').split('\n').filter(Boolean);
}

/** Gives the host's apt settings that a download needs, as lines of apt.conf. They may hold passwords. */
export async function aptSettings(): Promise<string[]> {
  const loginFiles = ['netrc', 'Dir::Etc::netrc/f', 'netrcparts', 'Dir::Etc::netrcparts/d'];
  const [all, logins] = await Promise.all([
    outputLines('apt-config', ['dump']),
    outputLines('apt-config', ['shell', ...loginFiles]),
  ]);
  return [
    ...all.filter((line) => PASSED_ON.test(line)),
    ...logins.map((line) => line.replace(/^(\w+)='(.*)'$/, 'Dir::Etc::$1 "$2";')),
  ];
}

/**
 * Gives the host's sources that may be Debian mirrors with this suite, likeliest first; none on Ubuntu. apt itself
 * reads the sources, so every format and transport that it knows works.
 */
export async function hostMirrors(suite: string): Promise<string[]> {
  const format = '$(REPO_URI) $(RELEASE) $(COMPONENT)';
  const sources = (await outputLines('apt-get', ['indextargets', '--no-release-info', '--format', format]))
    .map((line) => line.split(' '))
    .flatMap(([uri = '', release = '', component]) => (component === 'main' ? { uri, release } : []));
  const has = (uri: string, test: (release: string) => boolean) =>
    sources.some((source) => source.uri === uri && test(source.release));
  // Vendors name their suites as Debian does. Debian's keyring rules those out, after one failed attempt.
  const score = (uri: string) =>
    4 * Number(has(uri, (release) => release.endsWith('-updates'))) +
    2 * Number(/^mirror\+|\/debian\/?$/.test(uri)) +
    Number(has(uri, (release) => release === suite));
  const uris = sources.filter(({ release }) => DEBIAN_SUITE.test(release)).map(({ uri }) => uri);
  return [...new Set(uris)].sort((a, b) => score(b) - score(a));
}

/** This is where Debian moves a release some time after its support ends. */
const ARCHIVE = 'http://archive.debian.org/debian';
const RELEASED = ['jessie', 'stretch', 'buster', 'bullseye', 'bookworm', 'trixie'];

/** This matches what apt says of a mirror that has dropped a suite, or its packages. */
const GONE = /does not have a Release file|\b404 +Not Found/;

/**
 * Gives the mirrors to try, in turn; `undefined` stands for mmdebstrap's own default. The caller adds to
 * `failures` the output of each try that fails.
 */
export async function* mirrors(suite: string, failures: string[]): AsyncGenerator<string | undefined> {
  const chosen = process.env.ROOTLAB_MIRROR?.split(/\s+/).filter(Boolean);
  if (chosen?.length) return yield* chosen;
  yield* [...(await hostMirrors(suite)), undefined];
  if (RELEASED.includes(suite) && failures.some((output) => GONE.test(output))) yield ARCHIVE;
}

/** Gives the packages that none of the host's sources has. That is unknown until apt has its lists. */
export async function unavailable(packages: string[]): Promise<string[]> {
  const [lists, policy] = await Promise.all([
    outputLines('apt-get', ['indextargets', '--format', '$(FILENAME)', 'Created-By: Packages']),
    outputLines('apt-cache', ['policy', ...packages]),
  ]);
  if (lists.length === 0) return [];
  const offers = policy.join('\n').matchAll(/^([^\s:]+).*:\n.*\n +Candidate: (?!\(none\))/gm);
  const offered = [...offers].map(([, name]) => name);
  return packages.filter((name) => !offered.includes(name));
}
