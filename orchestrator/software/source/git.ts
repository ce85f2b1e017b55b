import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { digest } from '../../../common/digest.ts';
import { InputError } from '../../../common/input-error.ts';
import { findProgram } from '../../host/find-program.ts';
import { lastLines, runInProcessGroup } from '../../host/process-group.ts';
import { cachePath } from '../../paths.ts';
import type { Log } from '../cache-entry.ts';
import { type Pinned, withoutLogin } from './tarball.ts';

const COMMIT = /^[0-9a-f]{40}$/;

async function git(...args: string[]): Promise<string> {
  if (!findProgram('git')) throw new InputError('A git source needs git. Install the package git.');
  const { ok, output } = await runInProcessGroup(['git', ...args], { env: { GIT_TERMINAL_PROMPT: '0' } });
  if (ok) return output;
  throw new InputError(`git: ${withoutLogin(/^fatal: (.*)/m.exec(output)?.[1] ?? lastLines(output, 3))}`);
}

/** A branch moves, so the repository is asked each time. Its last answer is used when it cannot be reached. */
async function commitOf(repository: string, ref: string, log: Log): Promise<string> {
  const lastSeen = cachePath('git-refs', digest([repository, ref]));
  let listed: string;
  try {
    listed = await git('ls-remote', '--', repository, ref, `${ref}^{}`);
  } catch (error) {
    const known = await readFile(lastSeen, 'utf8').catch(() => '');
    if (!COMMIT.test(known)) throw error;
    log(`warning: taking ${ref} as last seen, at ${known.slice(0, 12)}. ${(error as Error).message}`);
    return known;
  }
  const commits = new Map(listed.split('\n').map((line) => [line.slice(41), line.slice(0, 40)]));
  const names = [ref, `refs/tags/${ref}`, `refs/heads/${ref}`].flatMap((name) => [`${name}^{}`, name]);
  const commit = names.map((name) => commits.get(name)).find(Boolean);
  if (!commit) {
    throw new InputError(
      `${withoutLogin(repository)} has no tag or branch "${ref}". A commit needs all 40 digits.`,
    );
  }
  // Errors are ignored, because the cache may be read-only.
  await mkdir(dirname(lastSeen), { recursive: true })
    .then(() => writeFile(lastSeen, commit))
    .catch(() => {});
  return commit;
}

export async function pinGit(repository: string, ref: string, log: Log): Promise<Pinned> {
  const commit = COMMIT.test(ref) ? ref : await commitOf(repository, ref, log);
  return {
    content: commit,
    origin: `${withoutLogin(repository)} at ${ref === commit ? ref : `${ref} (${commit.slice(0, 12)})`}`,
    async fetch(work) {
      const dir = join(work, 'source');
      await git('init', '--quiet', dir);
      await git('-C', dir, 'remote', 'add', '--', 'origin', repository);
      await git('-C', dir, 'fetch', '--quiet', '--depth=1', 'origin', ref);
      await git('-C', dir, 'checkout', '--quiet', commit);
      await git('-C', dir, 'submodule', 'update', '--quiet', '--init', '--recursive');
    },
  };
}
