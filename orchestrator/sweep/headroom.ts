import { readFileSync } from 'node:fs';
import { availableParallelism, freemem } from 'node:os';
import { dirname, join } from 'node:path';

type Read = (path: string) => string;

/** Most of the cgroup files that are looked for do not exist, and this runs ten times a second. */
const absent = new Set<string>();

const readText: Read = (path) => {
  try {
    return absent.has(path) ? '' : readFileSync(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') absent.add(path);
    return '';
  }
};

/** Reads a number that stands alone or after its key. Gives NaN if it is not there. */
const numberIn = (text: string, key = '') => Number(new RegExp(`^${key}\\s*(\\d+)`, 'm').exec(text)?.[1]);

/** Gives our cgroup's folder and those above it, whose limits all apply. Version 2 has no controller name. */
function cgroupFolders(read: Read, controller: string): string[] {
  const root = '/sys/fs/cgroup';
  const line = new RegExp(`^\\d+:${controller && `(?:\\w+,)*${controller}(?:,\\w+)*`}:(/.*)$`, 'm');
  let path = line.exec(read('/proc/self/cgroup'))?.[1];
  const folders: string[] = [];
  for (; path; path = path === '/' ? undefined : dirname(path)) folders.push(join(root, controller, path));
  return folders;
}

/** Gives each CPU quota that applies to this process, in cores, and the seconds used under it so far. */
function cpuQuotas(read: Read): { cores: number; used: number }[] {
  const v2 = cgroupFolders(read, '').map((folder) => {
    const [quota, period] = read(join(folder, 'cpu.max')).split(' ');
    return {
      cores: Number(quota) / Number(period),
      used: numberIn(read(join(folder, 'cpu.stat')), 'usage_usec') / 1e6,
    };
  });
  const v1 = cgroupFolders(read, 'cpu').map((folder) => ({
    cores:
      numberIn(read(join(folder, 'cpu.cfs_quota_us'))) / numberIn(read(join(folder, 'cpu.cfs_period_us'))),
    used: numberIn(read(join(folder.replace('/cgroup/cpu', '/cgroup/cpuacct'), 'cpuacct.usage'))) / 1e9,
  }));
  return [...v2, ...v1].filter(({ cores }) => cores > 0);
}

/** Gives the seconds for which the CPUs that we may use have been idle. */
function idleSeconds(read: Read): number {
  const allowed = (/^Cpus_allowed_list:\s*(.*)$/m.exec(read('/proc/self/status'))?.[1] ?? '0-9999')
    .split(',')
    .map((range) => range.split('-').map(Number));
  let ticks = 0;
  for (const [, cpu, idle, iowait] of read('/proc/stat').matchAll(/^cpu(\d+) \d+ \d+ \d+ (\d+) (\d+)/gm)) {
    if (!allowed.some(([first = 0, last = first]) => Number(cpu) >= first && Number(cpu) <= last)) continue;
    ticks += Number(idle) + Number(iowait);
  }
  return ticks / 100;
}

export const usableCores = (read = readText): number =>
  Math.min(availableParallelism(), ...cpuQuotas(read).map(({ cores }) => cores));

/** Gives a function that says how many cores have been spare since it was last called. */
export function meterSpareCores(read = readText, now = () => performance.now() / 1000): () => number {
  const sample = () => ({ time: now(), idle: idleSeconds(read), quotas: cpuQuotas(read) });
  let before = sample();
  return () => {
    const after = sample();
    const elapsed = after.time - before.time;
    const underQuotas = after.quotas.map(
      ({ cores, used }, index) => cores - ((used - (before.quotas[index]?.used ?? used)) / elapsed || 0),
    );
    const spare = Math.min((after.idle - before.idle) / elapsed, ...underQuotas);
    before = after;
    return spare;
  };
}

/** Tells whether a core other than ours is free right now. Under a CPU quota that says nothing. */
export function hasFreeCore(read = readText): boolean {
  const others = numberIn(read('/proc/stat'), 'procs_running') - 1;
  return others < availableParallelism() && cpuQuotas(read).length === 0;
}

const MEMORY_FILES = [
  { controller: '', limit: 'memory.max', usage: 'memory.current', cache: 'inactive_file' },
  {
    controller: 'memory',
    limit: 'memory.limit_in_bytes',
    usage: 'memory.usage_in_bytes',
    cache: 'total_inactive_file',
  },
];

/** Gives the number of bytes that can still be used. */
export function spareMemory(read = readText): number {
  const underLimits = MEMORY_FILES.flatMap(({ controller, limit, usage, cache }) =>
    cgroupFolders(read, controller).map((folder) => {
      const of = (file: string, key?: string) => numberIn(read(join(folder, file)), key);
      return of(limit) - of(usage) + (of('memory.stat', cache) || 0);
    }),
  );
  const machine = numberIn(read('/proc/meminfo'), 'MemAvailable:') * 1024 || freemem();
  return Math.min(machine, ...underLimits.filter((bytes) => !Number.isNaN(bytes)));
}
