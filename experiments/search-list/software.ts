import { mkdir, rm, symlink } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { digest, sha256 } from '../../common/digest.ts';
import { cachePath } from '../../orchestrator/paths.ts';
import type { Build } from '../../orchestrator/software/build.ts';
import { fillOnce } from '../../orchestrator/software/cache-entry.ts';
import { readEntry, treeOf, writeManifest } from '../../orchestrator/software/manifest.ts';
import { outputOf } from '../../orchestrator/software/probe.ts';
import { extract } from '../../orchestrator/software/unpack.ts';
import { LINKED_FILES, STUB_DIR, STUBS, type Stub } from './stubs.ts';

const SUITE = 'trixie';

async function describe(tree: string, { name, program, version: asking }: Stub): Promise<Build> {
  const said = await outputOf({ tree, program }, asking.argv);
  const version = asking.pattern.exec(said)?.[1];
  if (!version) throw new Error(`${name} gave no version. It said: ${said.split('\n')[0]}`);
  const fingerprint = digest([said, await sha256(join(tree, program))]);
  return {
    id: `${name}-${version}`,
    driver: name,
    version,
    origin: `Debian ${SUITE}`,
    fingerprint,
    tree,
    program,
  };
}

/** The stub resolvers, unpacked into the cache when they are first needed. */
export async function provideStubs(): Promise<Build[]> {
  const entry = cachePath('suites', `${SUITE}+stubs`);
  const log = (line: string) => console.error(`Stub resolvers from Debian ${SUITE}: ${line}`);
  await fillOnce(entry, {
    log,
    ready: async () => (await readEntry(entry)).length === STUBS.length,
    async fill(dir) {
      const tree = treeOf(dir);
      await extract(SUITE, ['dash', 'coreutils', ...STUBS.flatMap(({ packages }) => packages)], tree, log);
      for (const file of LINKED_FILES) {
        const path = join(tree, file);
        await mkdir(dirname(path), { recursive: true });
        await rm(path, { force: true });
        await symlink(join(STUB_DIR, basename(file)), path);
      }
      await writeManifest(dir, await Promise.all(STUBS.map((stub) => describe(tree, stub))));
    },
  });
  // Sandboxes keep the C library from sending queries, and here those are the experiment.
  const stubs = await readEntry(entry);
  return stubs.map((stub) => ({ ...stub, env: { ...stub.env, RES_OPTIONS: '' } }));
}
