import { mkdir, rename, writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { digest } from '../../../common/digest.ts';
import { remove } from '../../../common/files.ts';
import { InputError } from '../../../common/input-error.ts';
import { lastLines, runInProcessGroup } from '../../host/process-group.ts';
import { cachePath } from '../../paths.ts';
import type { Build } from '../build.ts';
import { fillOnce, type Log } from '../cache-entry.ts';
import type { Source } from '../definition.ts';
import type { Family, Recipe } from '../drivers/family.ts';
import { readEntry, treeOf, writeManifest } from '../manifest.ts';
import { programUnder } from '../packaged.ts';
import { probe } from '../probe.ts';
import { OFFLINE, sandboxed } from '../sandbox.ts';
import { buildRoot } from './build-root.ts';
import { pinGit } from './git.ts';
import { APPLY_PATCHES, placePatches, readPatches } from './patches.ts';
import { DEFAULT_SUITE, suiteFor } from './suite.ts';
import { type Pinned, pinFile, pinUrl } from './tarball.ts';

const LOG_LINES = 20;

/** Changes to the top of the source, whether or not a tarball wraps it in a folder. */
const ENTER_SOURCE = `
  if [ -f source.tar ]; then mkdir source; tar -xf source.tar --no-same-owner -C source; fi
  cd source
  if [ "$(ls -A | wc -l)" = 1 ] && [ -d "$(ls -A)" ]; then cd -- "$(ls -A)"; fi`;

const COMPILER_SETTINGS = {
  DESTDIR: '/build/out',
  // Releases from before GCC 10 need -fcommon.
  CFLAGS: '-O1 -fcommon',
  CXXFLAGS: '-O1',
  LDFLAGS: '-Wl,-rpath,/usr/local/lib',
};

async function pin(source: Source, log: Log): Promise<Pinned> {
  const { file = '', url, git, ref = 'HEAD', sha256 } = source;
  if (git) return pinGit(git, ref, log);
  return url ? pinUrl(url, sha256 ?? '') : pinFile(file, sha256);
}

async function compile(recipe: Recipe, source: Source, root: string, work: string, logFile: string) {
  const env = {
    ...COMPILER_SETTINGS,
    // Old makefiles set DESTDIR themselves. That overrides the environment, but not a variable in MAKEFLAGS.
    MAKEFLAGS: `DESTDIR=${COMPILER_SETTINGS.DESTDIR}`,
    JOBS: `${availableParallelism()}`,
    SOURCE_REF: source.ref ?? '',
  };
  const script = [ENTER_SOURCE, APPLY_PATCHES, recipe.script].join('\n');
  const argv = ['/bin/sh', '-ec', script, 'compile', ...(source.configure ?? [])];
  // The work folder is mounted at a fixed path, because makefiles break on one with spaces.
  const inRoot = sandboxed({ tree: root, env }, { dir: '/build', share: [[work, '/build']] }, argv);
  const { ok, output } = await runInProcessGroup([...OFFLINE, ...inRoot]);
  await writeFile(logFile, `${output}\n`);
  if (!ok) throw new InputError(`The compile failed. ${logFile} ends with:\n${lastLines(output, LOG_LINES)}`);
}

/** Adds the install to a hard-linked copy of the build root, so the program runs with the libraries it was built for. */
async function assemble(root: string, work: string, tree: string): Promise<void> {
  await execa('cp', ['-al', '--', root, tree]);
  await remove(join(tree, 'usr/local'));
  await rename(join(work, 'out/usr/local'), join(tree, 'usr/local'));
  await remove(work);
}

export async function buildFromSource(family: Family, source: Source, log: Log) {
  const { recipe } = family;
  if (!recipe)
    throw new InputError(`rootlab cannot compile ${family.name}. Compile it yourself, and use "path".`);
  const { configure = [], packages = [] } = source;
  const patches = await readPatches(source.patches ?? []);
  const pinned = await pin(source, log);
  const names = patches.map(({ name }) => name).join(', ');
  const origin = names ? `${pinned.origin}, patched with ${names}` : pinned.origin;
  // Without a named suite, the content and the recipe decide which one it is.
  const named = source.suite ?? (recipe.newer ? 'by version' : DEFAULT_SUITE);
  const inputs = [pinned.content, recipe, COMPILER_SETTINGS, named, configure, packages];
  const key = digest([...inputs, ...patches.map(({ text }) => text)]);
  const entry = cachePath('builds', `${family.name}-${key}`);
  await fillOnce(entry, {
    log,
    ready: async () => (await readEntry(entry)).length > 0,
    async fill(dir) {
      const [work, tree] = [join(dir, 'work'), treeOf(dir)];
      await mkdir(join(work, 'out/usr/local'), { recursive: true });
      log(`fetching ${pinned.origin}`);
      await pinned.fetch(work);
      await placePatches(patches, work);
      const suite = source.suite ?? (await suiteFor(recipe, work));
      const root = await buildRoot(suite, [...recipe.packages, ...packages], log).catch((error) => {
        throw new InputError(`Cannot make a build root from Debian ${suite}. ${error.message}`);
      });
      log(`compiling in Debian ${suite}, which takes minutes and is done once`);
      await compile(recipe, source, root, work, `${entry}.log`);
      await assemble(root, work, tree);
      const program = programUnder(tree, '/usr/local', family.program);
      if (!program) throw new InputError(`The compile installed no ${family.program} under /usr/local.`);
      // Two compiles of one source seldom give the same bytes, so the fingerprint is that of the inputs.
      await writeManifest(dir, [{ ...(await probe(family, { tree, program }, origin)), fingerprint: key }]);
    },
  });
  const [build] = (await readEntry(entry)) as [Build];
  return { ...build, origin };
}
