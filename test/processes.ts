import { openSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const attempt = (read) => {
  try {
    return read();
  } catch {
    return undefined;
  }
};

/** Every live process that we may look at. */
export function allProcesses() {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
      const [, name, state, parent] = /^\d+ \((.*)\) (\S) (\d+)/s.exec(stat ?? '') ?? [];
      if (!stat || state === 'Z') return [];
      return [{ pid: Number(pid), parent: Number(parent), name }];
    });
}

const commandOf = (pid) => attempt(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8')) ?? '';

const namespacePaths = (pid) => ['net', 'mnt', 'user'].map((kind) => `/proc/${pid}/ns/${kind}`);
export const namespacesOf = (pid) => namespacePaths(pid).map((path) => attempt(() => readlinkSync(path)));
export const openNamespaces = (pid) =>
  namespacePaths(pid).flatMap((path) => attempt(() => openSync(path)) ?? []);

/** The processes that this one started, directly or not. */
export function descendants(pid, all = allProcesses()) {
  return all
    .filter(({ parent }) => parent === pid)
    .flatMap((child) => [child, ...descendants(child.pid, all)]);
}

/** Waits until `look` gives something, and gives that. */
export async function eventually(look, seconds = 90) {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(50)) {
    const found = look();
    if (found) return found;
  }
  throw new Error(`This never came true: ${look}`);
}

/** Waits for a program in the lab of a running rootlab. */
export const daemonOf = (subprocess, program, argument = '') =>
  eventually(() =>
    descendants(subprocess.pid).find(
      ({ name, pid }) => name === program && commandOf(pid).includes(argument),
    ),
  );
