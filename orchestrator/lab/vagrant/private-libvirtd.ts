import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRoot } from '../../host/need.ts';
import { packagePath } from '../../paths.ts';
import { readLastLines } from './failures.ts';
import { ToolError } from './run-tool.ts';
import { readStateFile, statePath, writeStateFile } from './state.ts';

const RECORD = 'libvirtd.json';
const DEADLINE_MS = 60_000;

/** Tells a running process from any other that has had its id. */
function identify(pid: number): string | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    const [state, started] = [fields[0], fields[19]];
    return state === 'Z'
      ? undefined
      : `${readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()} ${started}`;
  } catch {
    return undefined;
  }
}

/** Gives the process that holds the daemon's namespaces, if it runs. */
export function runningLibvirtd(): number | undefined {
  const record = readStateFile<{ pid: number; identity?: string }>(RECORD);
  return record?.identity && identify(record.pid) === record.identity ? record.pid : undefined;
}

export const socketOf = (pid: number): string => `/proc/${pid}/root/run/libvirt/libvirt-sock`;

/** Gives the words to put before a command that must reach the daemon's guests. */
export const enterNetworkOf = (pid: number): string[] => [
  ...['nsenter', `--target=${pid}`, '--net'],
  ...(isRoot() ? [] : ['--user', '--preserve-credentials']),
];

async function waitUntil(condition: () => boolean): Promise<boolean> {
  const deadline = Date.now() + DEADLINE_MS;
  while (!condition() && Date.now() < deadline) await sleep(50);
  return condition();
}

export async function startLibvirtd(): Promise<void> {
  const [dir, log] = [statePath('libvirt'), statePath('libvirtd.log')];
  mkdirSync(dir, { recursive: true, mode: 0o700 });
  const output = openSync(log, 'w');
  const holder = spawn(
    'unshare',
    [
      ...(isRoot() ? [] : ['--map-root-user', '--map-auto']),
      ...['--net', '--mount', '--pid', '--fork', '--kill-child', '--mount-proc'],
      ...['sh', packagePath('vagrant', 'private-libvirtd.sh'), dir],
    ],
    { detached: true, cwd: '/', stdio: ['ignore', output, output] },
  );
  closeSync(output);
  holder.unref();
  await once(holder, 'spawn');
  const pid = holder.pid as number;
  writeStateFile(RECORD, JSON.stringify({ pid, identity: identify(pid) }));

  // Until the script has mounted its own /run, the socket's path would name one of the host's.
  const listens = () => existsSync(`/proc/${pid}/root/run/rootlab-private`) && existsSync(socketOf(pid));
  await waitUntil(() => listens() || !runningLibvirtd());
  if (listens()) return;
  await stopLibvirtd();
  const cause = readLastLines(readFileSync(log, 'utf8')).cause || 'it never listened';
  throw new ToolError(`Step "start libvirtd" failed on this machine: ${cause}. Log: ${log}`);
}

/** Stops the daemon, and with it its VMs. */
export async function stopLibvirtd(): Promise<void> {
  const pid = runningLibvirtd();
  if (!pid) return;
  // The holder outlives its child, which in turn ends only when all else in the namespace has.
  const child = Number.parseInt(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'), 10);
  process.kill(child || pid, 'SIGKILL');
  if (!(await waitUntil(() => !runningLibvirtd())))
    throw new Error(`The private libvirtd (process ${pid}) does not end.`);
}
