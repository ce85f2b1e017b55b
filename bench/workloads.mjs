// Workloads at full speed to one resolver: npm run bench -- workloads [million] [ten-million] [dnsperf]
// The part dnsperf needs Debian's package of that name. RESOLVER chooses another resolver.
import { $, fs, path, sleep, tmpdir } from 'zx';
import { BIN, isClient, measure } from './measure.mjs';

const RESOLVER = process.env.RESOLVER ?? 'unbound-1.26';
const MOST = { seconds: 60, megabytes: 300 };
const LEAST_OF_DNSPERF = 0.5;
const MILLION = 1_000_000;

const dir = tmpdir();
const miss = (text) => {
  console.log(`  missed: ${text}`);
  process.exitCode = 1;
};

function argumentsOf(name, steps) {
  const [file, out] = [path.join(dir, `${name}.yaml`), path.join(dir, name)];
  fs.writeFileSync(file, `servers: k-nsd\ntlds: all\nsteps: ${JSON.stringify(steps)}\n`);
  return [['experiment', file, '--resolver', RESOLVER, '--out', out], out];
}

async function run(name, workload) {
  const [args, out] = argumentsOf(name, [{ name, workload, expect: { rcode: ['NOERROR', 'NXDOMAIN'] } }]);
  // The TLDs are signed once, and that is no part of a run.
  await $({ quiet: true })`${process.execPath} ${BIN} ${args} --dry-run`;
  const { seconds, megabytes, reruns, rows } = await measure(args, out);
  const [{ resolver, asked, rootQueries, result, reason, error, capture }] = rows;
  const { times } = fs.readJsonSync(path.join(out, capture, '../cell.json')).details;
  const rate = asked / (times[1] - times[0]);
  console.log(
    `${name}: ${asked} queries to ${resolver} in ${seconds.toFixed(1)} s, ${rate.toFixed(0)} a second in the step, ` +
      `${megabytes.toFixed(0)} MB of memory, ${rootQueries} root queries, ${reruns.length} reruns ${reruns.join('; ')}`,
  );
  if (result !== 'pass') miss(error ?? reason);
  if (megabytes > MOST.megabytes) miss(`it may take ${MOST.megabytes} MB`);
  return { seconds, rate };
}

const mixOf = (count) => ({ mix: { popular: '85%', junk: '10%', chromium: '5%' }, count });

function descendantsOf(pid) {
  const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** Starts the same lab, stops rootlab and its capture, and gives the rate of dnsperf with its default settings. */
async function rateOfDnsperf(file) {
  const [args] = argumentsOf('idle', [{ name: 'idle', wait: '10m' }]);
  const lab = $({ quiet: true, nothrow: true })`exec ${process.execPath} ${BIN} ${args}`;
  await sleep(1000);
  const find = (test) =>
    descendantsOf(lab.child.pid).findLast((pid) => test(fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8')));
  // A process may end while it is looked at.
  const tryFind = (test) =>
    Promise.resolve(test)
      .then(find)
      .catch(() => {});
  let client;
  for (let tries = 0; tries < 120 && !client; tries++)
    client = await sleep(500).then(() => tryFind(isClient));
  const inLab = ['nsenter', '--preserve-credentials', '--user', '--net', '--target', client];
  const resolver = '172.20.0.3';
  await $({ quiet: true })`for i in $(seq 60); do ${inLab} kdig @${resolver} . SOA && break; sleep 1; done`;
  const paused = [lab.child.pid, find((command) => command.startsWith('tcpdump'))];
  for (const pid of paused) process.kill(pid, 'SIGSTOP');
  try {
    const { stdout } = await $({ quiet: true })`${inLab} dnsperf -e -n 1 -l 120 -s ${resolver} -d ${file}`;
    return Number(/Queries per second: +(\S+)/.exec(stdout)[1]);
  } finally {
    for (const pid of paused) process.kill(pid, 'SIGCONT');
    lab.child.kill('SIGINT');
    await lab;
  }
}

const PARTS = {
  async million() {
    const { seconds } = await run('million', mixOf(MILLION));
    if (seconds > MOST.seconds) miss(`it may take ${MOST.seconds} s`);
  },
  'ten-million': () => run('ten-million', mixOf(10 * MILLION)),
  async dnsperf() {
    const file = path.join(dir, 'queries.txt');
    const nameAt = (n) =>
      n % 10 === 0 ? `host.junk${n % 9973}` : `site${n % 997}.${['com', 'net', 'org'][(n % 997) % 3]}`;
    fs.writeFileSync(file, Array.from({ length: MILLION }, (_, n) => `${nameAt(n)} A\n`).join(''));
    const { rate } = await run('file', { file });
    const alone = await rateOfDnsperf(file);
    console.log(
      `dnsperf alone: ${alone.toFixed(0)} a second; rootlab has ${(rate / alone).toFixed(2)} of that`,
    );
    if (rate < LEAST_OF_DNSPERF * alone) miss(`it must have ${LEAST_OF_DNSPERF} of dnsperf's rate`);
  },
};

const asked = process.argv.slice(2).length > 0 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = asked.find((part) => !(part in PARTS));
if (unknown) {
  console.error(`Unknown part "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}
try {
  for (const part of asked) await PARTS[part]();
} finally {
  fs.removeSync(dir);
}
