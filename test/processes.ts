import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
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
      const command = attempt(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ')) ?? '';
      const namespaces = ['net', 'mnt', 'user'].map((kind) =>
        attempt(() => readlinkSync(`/proc/${pid}/ns/${kind}`)),
      );
      return [{ pid: Number(pid), parent: Number(parent), name, command, namespaces }];
    });
}

/** The processes that this one started, directly or not. */
export function descendants(pid, all = allProcesses()) {
  return all
    .filter(({ parent }) => parent === pid)
    .flatMap((child) => [child, ...descendants(child.pid, all)]);
}

/** Waits until `look` gives something, and gives that. */
export async function eventually(look, seconds = 90) {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(20)) {
    const found = look();
    if (found) return found;
  }
  throw new Error(`This never came true: ${look}`);
}

/** Waits for a program in the lab of a running rootlab. */
export const daemonOf = (subprocess, program, argument = '') =>
  eventually(() =>
    descendants(subprocess.pid).find(({ name, command }) => name === program && command.includes(argument)),
  );
