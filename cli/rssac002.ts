import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { canonicalAddress } from '../analysis/capture/address.ts';
import { FILTERS, type Filters } from '../analysis/results/select.ts';
import { countCaptures } from '../analysis/rssac002/from-captures.ts';
import {
  parseService,
  SPECS,
  type Spec,
  type Statistics,
  trafficFiles,
} from '../analysis/rssac002/metrics.ts';
import { SECONDS_A_DAY } from '../analysis/rssac002/traffic.ts';
import { writeMetricFiles } from '../analysis/rssac002/write.ts';
import { count } from '../common/count.ts';
import { isoDate } from '../common/date.ts';
import { isFile, isFolder } from '../common/files.ts';
import { InputError } from '../common/input-error.ts';
import { type PortFlag, portOption, readOptions } from './capture-flags.ts';
import { listOption } from './report-flags.ts';
import { keepHeapLean } from './v8-flags.ts';

interface Options extends Filters, PortFlag {
  out: string;
  spec: Spec;
  service?: string;
  serviceAddress?: string;
  force?: boolean;
  measure?: boolean;
  rootZone?: string;
  backend?: string;
  local?: string;
}

const EXAMPLES = `
Examples:
  rootlab rssac002 monday-*.pcap.gz --service a.root-servers.net --out stats
  rootlab rssac002 results/default --server current --tcp open --out stats
  rootlab rssac002 results/default --measure --out stats
  rootlab rssac002 --measure --scheme 5.1,5.3 --root-zone root.zone --out stats`;

const MEASURED = ['scheme', 'server', 'addresses'];
const LAB_FLAGS = {
  rootZone: ['--root-zone <file>', 'start from this root zone or AXFR output'],
  backend: ['--backend <name>', 'netns or vagrant'],
  local: ['--local <file>', 'your own definitions'],
} as const;

export function register(program: Command): void {
  const command = program
    .command('rssac002')
    .description('write RSSAC002 statistics from captures, or for each scheme and letter from results')
    .argument('[input...]', 'captures (- is standard input), or results folders')
    .requiredOption('--out <dir>', 'the folder to write to')
    .option(
      '--service <name>',
      "the service's name, such as a.root-servers.net; for results, count only that letter",
    )
    .addOption(
      listOption(
        '--service-address <list>',
        "for captures: the service's addresses (default: every server's)",
      ),
    )
    .addOption(portOption())
    .addOption(
      new Option('--spec <version>', 'the version of RSSAC002 whose file layout to write')
        .choices(SPECS)
        .default(SPECS[0]),
    )
    .option('--measure', 'also measure zone-size and load-time, in the lab; needs no input')
    .option('--force', 'overwrite existing files whose figures differ');
  for (const filter of FILTERS) {
    const use = MEASURED.includes(filter) ? 'results or --measure' : 'results';
    command.addOption(listOption(`--${filter} <list>`, `for ${use}: keep only these values`));
  }
  for (const [flag, help] of Object.values(LAB_FLAGS)) command.option(flag, `for --measure: ${help}`);
  command.addHelpText('after', EXAMPLES).action(rssac002);
}

async function rssac002(inputs: string[], options: Options): Promise<void> {
  if (options.out === '' || (existsSync(options.out) && !isFolder(options.out))) {
    throw new InputError(`--out needs a folder, and "${options.out}" is none.`);
  }
  const service = options.service === undefined ? undefined : parseService(options.service);
  const asked = { ...options, service };
  if (options.port && (inputs.length === 0 || inputs.some(isFolder)))
    throw new InputError('--port is for captures. The lab uses port 53.');
  const lab = await planMeasurement(inputs, asked);
  if (inputs.length > 0) {
    const statistics = await (inputs.some(isFolder) ? fromResults : fromCaptures)(inputs, asked);
    await publish(statistics, options);
    if (statistics.files.length === 0)
      throw new InputError('Nothing was written: there is no DNS traffic to count.');
  }
  if (!lab) return;
  const measured = await lab();
  await publish(measured, options);
  if (measured.failed) process.exitCode = 1;
}

async function publish({ files, summary, notes }: Statistics, { out, force }: Options): Promise<void> {
  for (const note of notes) console.error(note);
  if (files.length === 0) return;
  await writeMetricFiles(out, files, force);
  for (const line of summary) console.log(line);
  console.log(`Wrote ${count(files.length, 'file')} to ${out}`);
}

/** Checks what `--measure` needs before anything is written. Without the flag no part of the lab is loaded. */
async function planMeasurement(inputs: string[], options: Options) {
  const [dir] = inputs;
  if (!options.measure) {
    const [, [flag] = []] = Object.entries(LAB_FLAGS).find(([name]) => name in options) ?? [];
    if (flag) throw new InputError(`${flag.split(' ')[0]} goes with --measure.`);
    if (dir === undefined) throw new InputError('Give captures, a results folder or --measure.');
    return null;
  }
  const idle = FILTERS.find((name) => name in options && !MEASURED.includes(name));
  if (idle && dir === undefined)
    throw new InputError(`--${idle} is for results folders: --measure runs no resolver.`);
  const file = dir === undefined ? undefined : join(dir, 'study.yaml');
  if (inputs.length > 1 || (file && !existsSync(file))) {
    throw new InputError('--measure takes one results folder with its study.yaml, or no input.');
  }
  const { loadStudy } = await import('../orchestrator/study/study.ts');
  const { measure } = await import('../orchestrator/rssac002/measure.ts');
  const { scheme, server, addresses, rootZone, backend, local } = options;
  // No resolver runs, so those that the results name need not be at hand.
  const flags = { scheme, server, addresses, 'root-zone': rootZone, backend, local, resolver: 'all' };
  const study = await loadStudy({ file, flags });
  return () => measure(study, options);
}

async function fromCaptures(paths: string[], options: Options): Promise<Statistics> {
  const { service, spec, serviceAddress } = options;
  if (!service)
    throw new InputError('Name the service that the capture is of: --service a.root-servers.net.');
  const filter = FILTERS.find((name) => options[name] !== undefined);
  if (filter)
    throw new InputError(`--${filter} is for results folders. For captures there is --service-address.`);
  refuseRepeats(paths);
  keepHeapLean();
  const addresses = serviceAddress?.split(',').map(parseAddress);
  const { traffic, notes } = await countCaptures(
    paths,
    addresses && new Set(addresses),
    readOptions(options),
  );
  const summary = [...traffic.days].map(([number, day]) => {
    const date = isoDate(number * SECONDS_A_DAY);
    return `${date}: queries ${day.total('queries')}, responses ${day.total('responses')}`;
  });
  return { files: trafficFiles({ service, spec }, traffic), summary: summary.sort(), notes };
}

async function fromResults(dirs: string[], options: Options): Promise<Statistics> {
  const other = dirs.find((dir) => !isFolder(dir));
  if (other) throw new InputError(`Give either captures or results folders: ${other} is no folder.`);
  if (options.serviceAddress !== undefined) {
    throw new InputError('--service-address is for captures. Results know the addresses of each letter.');
  }
  const { countResults } = await import('../analysis/rssac002/from-results.ts');
  return countResults(dirs, { spec: options.spec, service: options.service, filters: options });
}

function parseAddress(text: string): string {
  const address = canonicalAddress(text.trim());
  if (!address) throw new InputError(`--service-address needs IP addresses, not ${JSON.stringify(text)}.`);
  return address;
}

function refuseRepeats(paths: string[]): void {
  const seen = new Set<string>();
  for (const path of paths) {
    const file = isFile(path) ? realpathSync(path) : path;
    if (seen.has(file)) throw new InputError(`${path} is given twice, and would be counted twice.`);
    seen.add(file);
  }
}
