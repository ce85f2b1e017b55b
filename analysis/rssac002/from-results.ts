import { join } from 'node:path';
import { compareNaturally, groupsOf, unique } from '../../common/collections.ts';
import { InputError } from '../../common/input-error.ts';
import type { Message } from '../capture/message.ts';
import { streamCapture } from '../capture/read.ts';
import { Tally } from '../capture/tally.ts';
import { fileDetails, hasClock } from '../expectations/observe.ts';
import { beforeProbes } from '../metrics/probes.ts';
import { loadResults } from '../results/load.ts';
import { isSuperseded } from '../results/places.ts';
import type { Run } from '../results/row.ts';
import { type Filters, selectRuns } from '../results/select.ts';
import { circumstances, letterFinder } from './load.ts';
import { CAVEAT, type Spec, type Statistics, serviceOf, trafficFiles } from './metrics.ts';
import { ServiceTraffic } from './traffic.ts';

export interface ResultsRequest {
  spec: Spec;
  /** If this is given, only that letter's service is counted. */
  service?: string;
  filters: Filters;
}

/** A reader of the figures must know each caveat that applies. */
const CAVEATS: [applies: (run: Run) => unknown, sentence: string][] = [
  [({ row }) => row.simulated, 'Some servers are simulated.'],
  [({ row }) => row.standIn, CAVEAT.standIn],
  [({ row }) => row.captureLimited, "Some runs hit the capture's size limit, so counts are lower bounds."],
  [({ cell }) => cell.details?.forwarders, "The queries of the resolvers' forwarders are left out."],
  [({ cell }) => cell.notForPublication, CAVEAT.confidential],
];

const isFileName = (text: string) => /^\w[\w.+-]*$/.test(text);

/** An experiment may give several rows for one resolver in one cell. */
const onePerRun = (runs: Run[]): Run[] =>
  groupsOf(runs, ({ dir, cell, resolver }) => [dir, cell.id, resolver.id]).map(
    (rows) => rows.find(({ row }) => row.captureLimited) ?? rows[0],
  );

/** Experiments and cases are alternatives, so their traffic is never added up. Where there are several, each gets a folder. */
function folderNamer(runs: Run[]): (run: Run) => string[] {
  const differing = (['experiment', 'case'] as const).filter(
    (field) => unique(runs.map(({ cell }) => cell[field])).length > 1,
  );
  return ({ cell }) => [cell.scheme.id, ...differing.flatMap((field) => cell[field] ?? [])];
}

/** Counts the traffic metrics of results folders, for each scheme, case and letter, from the runs that a report shows. */
export async function countResults(dirs: string[], request: ResultsRequest): Promise<Statistics> {
  const results = selectRuns(await loadResults(dirs), request.filters);
  const current = results.runs.filter((run) => !isSuperseded(run));
  const [runs, all] = [onePerRun(current.filter(({ row }) => row.status === 'ok')), onePerRun(current)];
  if (runs.length === 0)
    throw new InputError(`${dirs.join(', ')}: no current run ended without a lab error.`);
  const statistics: Statistics = { files: [], summary: [], notes: [...results.warnings] };
  const leftOut = {
    'the lab failed': all.length - runs.length,
    'they are of an earlier definition': onePerRun(results.runs).length - all.length,
  };
  for (const [why, count] of Object.entries(leftOut))
    if (count > 0) statistics.notes.push(`Runs left out because ${why}: ${count}.`);

  const tally = new Tally();
  const partsOf = folderNamer(runs);
  for (const own of groupsOf(runs, partsOf)) {
    const parts = partsOf(own[0]);
    const letters = await countLetters(own, tally);
    const odd = [...parts, ...letters.keys()].find((name) => !isFileName(name));
    if (odd !== undefined)
      throw new InputError(`${JSON.stringify(odd)} in the results cannot be part of a file name.`);
    const wanted = [...letters].filter(
      ([letter]) => (request.service ?? serviceOf(letter)) === serviceOf(letter),
    );
    const lab = `Scheme ${parts[0]}, the sum of ${describeRuns(own)}`;
    for (const [letter, traffic] of wanted) {
      const files = trafficFiles({ service: serviceOf(letter), spec: request.spec, lab }, traffic);
      statistics.files.push(...files.map((file) => ({ ...file, path: [...parts, file.path].join('/') })));
    }
    const days = wanted.flatMap(([, traffic]) => [...traffic.days.values()]);
    const total = (direction: 'queries' | 'responses') =>
      days.reduce((sum, day) => sum + day.total(direction), 0);
    statistics.summary.push(
      `${parts.join('/')}: queries ${total('queries')}, responses ${total('responses')}, runs ${own.length}`,
    );
  }
  if (statistics.files.length === 0) {
    throw new InputError(
      `The results hold no traffic for ${request.service ?? 'the root'}. Its services are <letter>.root-servers.net.`,
    );
  }

  statistics.notes.push(...tally.warnings().map((sentence) => `In the cells' captures: ${sentence}`));
  statistics.notes.push(`Summed ${describeRuns(runs)}`);
  const mixOf = (own: Run[]) => own.map((run) => JSON.stringify(circumstances(run))).sort();
  const schemes = groupsOf(runs, ({ cell }) => cell.scheme.id);
  if (groupsOf(schemes, mixOf).length > 1) {
    statistics.notes.push('The schemes did not all have the same runs, so their sums cannot be compared.');
  }
  return statistics;
}

async function countLetters(runs: Run[], tally: Tally): Promise<Map<string, ServiceTraffic>> {
  const names = unique(runs.flatMap(({ cell }) => Object.keys(cell.addresses.letters)));
  const letters = new Map(names.map((letter) => [letter, new ServiceTraffic()]));
  for (const sharing of groupsOf(runs, ({ dir, cell }) => [dir, cell.id])) {
    const [{ dir, cell }] = sharing;
    const resolvers = sharing.map(({ resolver }) => resolver);
    const letterOf = letterFinder(cell, resolvers);
    const counts = beforeProbes(cell, cell.resolvers);
    // What comes before the first step is the self-test of the lab clock.
    const [begin = 0] = hasClock(cell) ? fileDetails(cell).times : [];
    const message = (found: Message) => {
      if (found.time < begin) return;
      const letter = counts(found) && letterOf(found);
      // A letter that nobody asked still has its day, with zeros.
      for (const [name, traffic] of letters) {
        const day = traffic.dayAt(found.time);
        if (name === letter) day.add(found);
      }
    };
    await streamCapture(join(dir, 'cells', cell.id, 'capture.pcap'), { message }, { tally });
  }
  return letters;
}

/** Gives a text such as `24 runs: server c-bind, k-bind; resolver ...`, and any caveats. */
function describeRuns(runs: Run[]): string {
  const all = runs.map(circumstances);
  const valuesOf = (name: string) => unique(all.map((one) => one[name] ?? '')).sort(compareNaturally);
  const parts = Object.keys(all[0] ?? {}).map((name) => `${name} ${valuesOf(name).join(', ')}`);
  const caveats = CAVEATS.filter(([applies]) => runs.some(applies)).map(([, sentence]) => sentence);
  return [`${runs.length} ${runs.length === 1 ? 'run' : 'runs'}: ${parts.join('; ')}.`, ...caveats].join(' ');
}
