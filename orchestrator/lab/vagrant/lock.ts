import { spawnSync } from 'node:child_process';
import { mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { cachePath } from '../../paths.ts';

let isLocked = false;

/** Keeps other commands from the VMs until this process ends. */
export function lockMachines(): void {
  if (isLocked) return;
  const path = cachePath('vm.lock');
  mkdirSync(cachePath(), { recursive: true });
  // The lock belongs to a file that stays open, so the kernel frees it however we end, even by SIGKILL.
  const { status, error } = spawnSync('flock', ['--wait', '1', '3'], {
    stdio: ['ignore', 'ignore', 'ignore', openSync(path, 'a')],
  });
  if (error) throw error;
  if (status !== 0)
    throw new Error(
      `Another rootlab command (process ${readFileSync(path, 'utf8')}) is using the VMs. Let it end first.`,
    );
  writeFileSync(path, String(process.pid));
  isLocked = true;
}
