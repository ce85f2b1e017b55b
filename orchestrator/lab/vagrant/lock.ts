import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { cachePath } from '../../paths.ts';

let held: Promise<void> | undefined;

async function acquire(): Promise<void> {
  const path = cachePath('vm.lock');
  mkdirSync(cachePath(), { recursive: true });
  // The holder waits on a pipe from us, so the lock goes when we do, even by SIGKILL.
  const holder = spawn('flock', ['--wait', '1', path, 'sh', '-c', 'echo; exec cat'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    detached: true,
  });
  const locked = await Promise.race([
    once(holder.stdout, 'data').then(() => true),
    once(holder, 'exit').then(() => false),
  ]);
  if (!locked) {
    throw new Error(
      `Another rootlab command (process ${readFileSync(path, 'utf8')}) is using the VMs. Let it end first.`,
    );
  }
  writeFileSync(path, String(process.pid));
  for (const handle of [holder, holder.stdin as Socket, holder.stdout as Socket]) handle.unref();
}

/** Keeps other commands from the VMs until this process ends. */
export function lockMachines(): Promise<void> {
  held ??= acquire();
  return held;
}
