import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { groupsOf, unique, uniqueBy } from '../../common/collections.ts';
import type { Subject } from '../analyzer.ts';
import type { Capture } from '../capture/message.ts';
import { parseCapture } from '../capture/read.ts';
import { isStreamed } from '../expectations/observe.ts';
import { type CellRecord, latestFirst } from './cell.ts';
import { type Folder, readFolder } from './folder.ts';
import { markKnown } from './known.ts';
import { runsFromMetrics } from './metrics-runs.ts';
import { openCapture } from './open-capture.ts';
import { placeRuns, type UnplacedRun } from './places.ts';
import { readRuns } from './read-cell.ts';
import { streamTicks, TickReader } from './read-ticks.ts';
import type { Results } from './row.ts';
import { applyTickChecks } from './tick-check.ts';

const identify = ({ cell, resolver }: Subject) => [
  cell.setting,
  resolver.id,
  resolver.fingerprint,
  resolver.method,
  cell.repeat,
];
const newestFirst = (a: Subject, b: Subject) => latestFirst(a.cell, b.cell);

/** Reads the runs of these resolvers in one cell. */
export async function readCell(
  dir: string,
  cell: CellRecord,
  resolvers = cell.resolvers,
  parsed?: Capture,
): Promise<UnplacedRun[]> {
  const path = `cells/${cell.id}/capture.pcap`;
  const readers =
    isStreamed(cell) && !cell.error ? resolvers.map((one) => new TickReader(cell, one)) : undefined;
  const opened = await openCapture(join(dir, path), cell.captureBytes, async (file) =>
    readers ? streamTicks(file, cell, readers) : (parsed ?? parseCapture(await readFile(file))),
  );
  return resolvers.flatMap((resolver, index) =>
    readRuns({ dir, path, cell, resolver, ticks: readers?.[index], ...opened }),
  );
}

/** What `readCell` has given already, by the cell's id. */
export type ReadCells = Map<string, UnplacedRun[]>;

/** Within a folder, a newer run replaces an older one. One capture is in memory at a time. */
async function readNewest({ dir, cells }: Folder, known?: ReadCells): Promise<UnplacedRun[]> {
  const attempts = cells.flatMap((cell) => cell.resolvers.map((resolver) => ({ cell, resolver })));
  const newest = uniqueBy(attempts.sort(newestFirst), identify);
  const runs: UnplacedRun[] = [];
  for (const group of groupsOf(newest, ({ cell }) => cell.id)) {
    const [{ cell }] = group;
    const resolvers = group.map(({ resolver }) => resolver);
    const read = known?.get(cell.id)?.filter((run) => resolvers.some(({ id }) => id === run.resolver.id));
    runs.push(...(read?.map((run) => ({ ...run, cell })) ?? (await readCell(dir, cell, resolvers))));
  }
  return runs;
}

/** Across folders a finding beats a lab error, and then the newer wins. */
function dropDuplicates(runs: UnplacedRun[]): UnplacedRun[] {
  const failed = (run: UnplacedRun) => Number(run.row.status === 'error');
  const bestFirst = runs.toSorted((a, b) => failed(a) - failed(b) || newestFirst(a, b));
  return groupsOf(bestFirst, identify).flatMap((same) => same.filter(({ cell }) => cell === same[0].cell));
}

/** Reads results folders, and works out every row from the captures. A folder with none gives its metrics. */
export async function loadResults(dirs: string[], known?: ReadCells): Promise<Results> {
  const folders: Folder[] = [];
  for (const dir of unique(dirs)) folders.push(await readFolder(dir));
  const runs: UnplacedRun[][] = [];
  for (const folder of folders) runs.push(markKnown(await readNewest(folder, known), folder.known));
  const captured = runs.flat();
  const bare = folders.flatMap(({ dir, metrics }) =>
    metrics ? runsFromMetrics(dir, metrics, captured) : [],
  );
  const held = new Set(folders.flatMap(({ cells }) => cells.map(({ id }) => id)));
  const missing = folders.flatMap(({ planned }) => planned).filter(({ id }) => !held.has(id));
  const checked = applyTickChecks(dropDuplicates([...captured, ...bare]));
  return {
    runs: placeRuns(checked.runs),
    missing: [
      ...uniqueBy(missing, ({ id }) => id).map(({ label }) => label),
      ...unique(folders.flatMap(({ metrics }) => metrics?.missing ?? [])),
    ],
    warnings: [
      ...folders.flatMap(({ dir, warnings }) =>
        warnings.map((warning) => (folders.length > 1 ? `${dir}: ${warning}` : warning)),
      ),
      ...checked.warnings,
    ],
  };
}
