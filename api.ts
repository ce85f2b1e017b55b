// The package's exports. Whatever is exported here stays for good, so add with care.

import { join } from 'node:path';
import type { Message as CapturedMessage } from './analysis/capture/message.ts';
import { loadCapture } from './analysis/capture/read.ts';
import type { Conditions } from './analysis/results/conditions.ts';
import { loadResults } from './analysis/results/load.ts';
import type { Row } from './analysis/results/row.ts';
import { decompress } from './common/decompress.ts';
import { experiment as priming } from './experiments/priming/experiment.ts';
import { loadStudy } from './orchestrator/study/study.ts';
import { writeStudyZones } from './orchestrator/study/write-zones.ts';
import { runStudy } from './orchestrator/sweep/run-study.ts';

export type { Row };

/** One DNS message as it was on the wire. */
export type Message = Omit<CapturedMessage, 'tap' | 'hopLimit'>;

/** Each option means what the flag of that name does, and `study` is the path of a study file. */
export interface ZonesOptions {
  out: string;
  study?: string;
  local?: string;
  schemes?: string[];
  addresses?: 'alternative' | 'real';
  rootZone?: string;
}

type ConditionOptions = { [Name in keyof Conditions]?: Conditions[Name][] };

export interface SweepOptions extends Omit<ZonesOptions, 'addresses'>, ConditionOptions {
  servers?: string[];
  resolvers?: string[];
  repeat?: number;
  wait?: number;
  backend?: 'netns' | 'vagrant';
  jobs?: number;
}

function sourceOf({
  study,
  schemes,
  servers,
  resolvers,
  rootZone,
  ...rest
}: Omit<SweepOptions, 'addresses'>) {
  const flags = { ...rest, scheme: schemes, server: servers, resolver: resolvers, 'root-zone': rootZone };
  return {
    file: study,
    flags: Object.fromEntries(Object.entries(flags).map(([name, value]) => [name, value?.toString()])),
  };
}

/** As `rootlab zones`. Gives the folder of each scheme. */
export async function writeZones(options: ZonesOptions): Promise<string[]> {
  const built = await writeStudyZones(sourceOf(options), options.out);
  return built.map(({ scheme }) => join(options.out, scheme.id));
}

/** As `rootlab sweep`, with progress on standard error. Gives the study's rows: look at each one's `status`. */
export async function sweep(options: SweepOptions): Promise<Row[]> {
  const { out, jobs } = options;
  const { results, cells } = await runStudy(priming, await loadStudy(sourceOf(options)), { out, jobs });
  const own = new Set(cells);
  return results.runs.filter(({ cell }) => own.has(cell.id)).map(({ row }) => row);
}

/** The rows of results folders, made again from their captures. */
export async function readResults(...dirs: string[]): Promise<Row[]> {
  return (await loadResults(dirs)).runs.map(({ row }) => row);
}

/** The DNS messages of a capture, all in memory, and a sentence for each thing that was skipped. */
export async function readCapture(
  path: string,
  { ports }: { ports?: number[] } = {},
): Promise<{ messages: Message[]; warnings: string[] }> {
  const { messages, warnings } = await loadCapture(path, { ports, decompress });
  return { messages, warnings };
}
