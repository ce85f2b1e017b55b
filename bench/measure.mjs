// Runs rootlab, and measures what it and the whole machine used meanwhile. The machine must be otherwise idle.
import { $, fs, path } from 'zx';

export const BIN = path.resolve(import.meta.dirname, '../bin/rootlab.js');
const TICKS = 100;

const read = (file) => {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    return '';
  }
};

function machineCpuSeconds() {
  const [user, nice, system, , , irq, softirq] = read('/proc/stat').split(/\s+/).slice(1).map(Number);
  return (user + nice + system + irq + softirq) / TICKS;
}

/** How often each process has been seen to be something else than Node.js. Looking at all, always, would slow the sweep. */
const others = new Map();

/** The lab's client is given to Node.js as text. */
export const isClient = (word) => word.includes('serveCalls(process.stdin');

/** rootlab's own processes: the command itself, and its programs inside the labs. */
function ownProcesses(out) {
  const pids = new Set(fs.readdirSync('/proc'));
  for (const pid of others.keys()) if (!pids.has(pid)) others.delete(pid);
  return [...pids].flatMap((pid) => {
    if (!/^\d+$/.test(pid) || others.get(pid) === 2) return [];
    const stat = read(`/proc/${pid}/stat`);
    if (!stat.includes(' (node) ')) {
      others.set(pid, (others.get(pid) ?? 0) + 1);
      return [];
    }
    const argv = read(`/proc/${pid}/cmdline`).split('\0');
    const isInLab = argv.some((word) => /^\/run\/lab\/[\w-]+\.mjs$/.test(word) || isClient(word));
    if (!isInLab && !argv.includes(out)) return [];
    const [user, system] = stat.split(' ').slice(13, 15).map(Number);
    // The proportional size counts the shared Node.js binary once, not once for each process.
    const bytes = Number(/^Pss: +(\d+)/m.exec(read(`/proc/${pid}/smaps_rollup`))?.[1] ?? 0) * 1024;
    return [{ pid, isInLab, cpu: (user + system) / TICKS, bytes }];
  });
}

const AT_EXIT = `process.on('exit', () => { const { user, system } = process.cpuUsage();
  console.error('own-cpu', (user + system) / 1e6) })`;

/** `out` is the results folder among the arguments. */
export async function measure(args, out) {
  const inLabs = new Map();
  let bytes = 0;
  const sampler = setInterval(() => {
    const own = ownProcesses(out);
    for (const { pid, cpu } of own.filter(({ isInLab }) => isInLab)) inLabs.set(pid, cpu);
    bytes = Math.max(
      bytes,
      own.reduce((sum, entry) => sum + entry.bytes, 0),
    );
  }, 1000);
  const hook = `data:text/javascript,${encodeURIComponent(AT_EXIT)}`;
  const sampled = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
  const [cpuBefore, started] = [machineCpuSeconds() - sampled(), performance.now()];
  const { stderr, exitCode } = await $({
    quiet: true,
    nothrow: true,
  })`${process.execPath} --import ${hook} ${BIN} ${args}`;
  const seconds = (performance.now() - started) / 1000;
  clearInterval(sampler);
  if (exitCode > 1 || !fs.existsSync(path.join(out, 'metrics.json'))) throw new Error(stderr);
  const ownCpu = [...inLabs.values()].reduce(
    (sum, cpu) => sum + cpu,
    Number(/^own-cpu (\S+)/m.exec(stderr)[1]),
  );
  return {
    seconds,
    cpu: machineCpuSeconds() - sampled() - cpuBefore,
    ownCpu,
    megabytes: bytes / 1e6,
    reruns: [...stderr.matchAll(/: disturbed \((.*)\)/g)].map(([, why]) => why),
    rows: fs.readJsonSync(path.join(out, 'metrics.json')).rows,
  };
}
