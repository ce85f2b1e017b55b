import { existsSync, realpathSync, statSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { canonicalAddress } from '../../analysis/capture/address.ts';
import { InputError } from '../../analysis/input-error.ts';
import { FILTERS, type Filters } from '../../analysis/results/select.ts';
import { countCaptures } from '../../analysis/rssac002/from-captures.ts';
import type { Statistics } from '../../analysis/rssac002/from-results.ts';
import { parseService, SPECS, type Spec, trafficFiles } from '../../analysis/rssac002/metrics.ts';
import { SECONDS_A_DAY } from '../../analysis/rssac002/traffic.ts';
import { writeMetricFiles } from '../../analysis/rssac002/write.ts';

interface Options extends Filters {
  out: string;
  spec: Spec;
  service?: string;
  serviceAddress?: string;
  force?: boolean;
}

const EXAMPLES = `
Examples:
  rootlab rssac002 monday-*.pcap.gz --service a.root-servers.net --out stats
  rootlab rssac002 results/default --server current --tcp open --out stats`;

export function register(program: Command): void {
  const command = program
    .command('rssac002')
    .description('write RSSAC002 statistics from captures, or for each scheme and letter from results')
    .argument('<input...>', 'captures (- is standard input), or results folders')
    .requiredOption('--out <dir>', 'the folder to write to')
    .option('--service <name>', 'such as a.root-servers.net; for results, only that letter')
    .option(
      '--service-address <list>',
      "for captures: the service's addresses (default: every server's)",
      joinLists,
    )
    .addOption(new Option('--spec <version>', 'the layout of the files').choices(SPECS).default(SPECS[0]))
    .option('--force', 'replace files that hold other figures');
  for (const filter of FILTERS)
    command.option(`--${filter} <list>`, 'for results: only these runs', joinLists);
  command.addHelpText('after', EXAMPLES).action(rssac002);
}

const joinLists = (list: string, earlier?: string) => (earlier === undefined ? list : `${earlier},${list}`);
const isFolder = (path: string) => existsSync(path) && statSync(path).isDirectory();

async function rssac002(inputs: string[], options: Options): Promise<void> {
  if (options.out === '' || (existsSync(options.out) && !isFolder(options.out))) {
    throw new InputError(`--out needs a folder, and "${options.out}" is none.`);
  }
  const service = options.service === undefined ? undefined : parseService(options.service);
  const count = inputs.some(isFolder) ? fromResults : fromCaptures;
  const { files, summary, notes } = await count(inputs, { ...options, service });
  for (const note of notes) console.error(note);
  if (files.length === 0) throw new InputError('Nothing was written: there is no DNS traffic to count.');
  await writeMetricFiles(options.out, files, options.force);
  for (const line of summary) console.log(line);
  console.log(`Wrote ${files.length} files to ${options.out}`);
}

async function fromCaptures(paths: string[], options: Options): Promise<Statistics> {
  const { service, spec, serviceAddress } = options;
  if (!service)
    throw new InputError('Name the service that the capture is of: --service a.root-servers.net.');
  const filter = FILTERS.find((name) => options[name] !== undefined);
  if (filter)
    throw new InputError(`--${filter} is for results folders. For captures there is --service-address.`);
  refuseRepeats(paths);
  const addresses = serviceAddress?.split(',').map(parseAddress);
  const { traffic, notes } = await countCaptures(paths, addresses && new Set(addresses));
  const summary = [...traffic.days].map(([number, day]) => {
    const date = new Date(number * SECONDS_A_DAY * 1000).toISOString().slice(0, 10);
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
  const { countResults } = await import('../../analysis/rssac002/from-results.ts');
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
    const file = existsSync(path) && statSync(path).isFile() ? realpathSync(path) : path;
    if (seen.has(file)) throw new InputError(`${path} is given twice, and would be counted twice.`);
    seen.add(file);
  }
}
