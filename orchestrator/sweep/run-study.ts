import { writeReports } from '../../analysis/report/write.ts';
import type { KnownFailure } from '../../analysis/results/known.ts';
import { loadResults, type ReadCells, readCell } from '../../analysis/results/load.ts';
import { groupsOf } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { servedFiles } from '../runner/served-files.ts';
import type { Experiment } from '../scenario/experiment.ts';
import { type Combination, combine, parseShard, takeShard } from '../study/combinations.ts';
import { type Cell, planCells, tickCheckOf } from '../study/plan.ts';
import type { Study } from '../study/study.ts';
import { recordCell, showsConfidentialLetter } from './cell-record.ts';
import { makeContext } from './context.ts';
import { checkResultsFolder, keptCells, ResultsFolder } from './folder.ts';
import type { Job } from './job.ts';
import { identifyCells } from './method.ts';
import { prepareJobs, runJobs } from './run-jobs.ts';
import { describeInputs, recordStudy } from './study-record.ts';

export interface RunStudyOptions {
  out: string;
  jobs?: number;
  shard?: string;
  /** Only these of the experiment's cases run. */
  cases?: string[];
  /** Chooses the combinations to run, where each case needs a scheme or server of its own. By default all run. */
  filter?(combination: Combination): boolean;
  /** These are the experiment's own flags. */
  options?: Record<string, string>;
  /** Cells run even if the folder holds them. */
  again?: boolean;
  /** Each cell that has ticks runs a second time, in shorter ones. */
  checkTicks?: boolean;
  debug?: true;
  known?: KnownFailure[];
}

const NOT_FOR_PUBLICATION =
  'A confidential set-up ran inside a system, so the captures show which letter it serves. ' +
  'These results are not for publication.';

function jobOf(
  cell: Cell,
  experiment: Experiment,
  study: Study,
  folder: ResultsFolder,
  read: ReadCells,
): Job {
  const { scheme, server, conditions } = cell;
  return {
    label: cell.label,
    needs: [`${cell.case} ${scheme.id} ${conditions.addresses} ${conditions.clock}`, server.id],
    shares: experiment.sharesLab
      ? { key: cell.setting, resolvers: cell.software.resolvers.length }
      : undefined,
    buildScenario: (slot) => experiment.buildScenario({ ...cell, slot }),
    async finish(scenario, run) {
      const { inputs, files } = await describeInputs(cell, study);
      const record = { ...recordCell(cell, scenario, run), inputs: { ...inputs, file: experiment.file } };
      await folder.putCell(record, { ...run.files, ...files }, run.spool, servedFiles(scenario, run.log));
      // Read now, from the record as it was saved, so that the report need not read every capture again.
      const saved = JSON.parse(JSON.stringify(record));
      read.set(cell.id, await readCell(folder.dir, saved, saved.resolvers, run.capture));
    },
  };
}

/** Repeat 1 of everything comes first, so that an early Ctrl-C leaves a whole table. Repeats then stay together. */
function orderCells(cells: Cell[], { sharesLab }: Experiment): Cell[] {
  const later = cells.filter(({ repeat }) => repeat > 1);
  return [
    ...cells.filter(({ repeat }) => repeat === 1),
    ...(sharesLab ? groupsOf(later, ({ setting }) => [setting]).flat() : later),
  ];
}

/** Gives the cells of a study with their ids: all of them, and this shard's. It fetches builds and signs zones. */
export async function planStudy(experiment: Experiment, study: Study, settings: RunStudyOptions) {
  const combinations = combine(study, settings.cases ?? experiment.cases).filter(settings.filter ?? Boolean);
  // A mistake in the shard must show before any build is fetched.
  parseShard(settings.shard);
  checkResultsFolder(settings.out);
  const context = { ...(await makeContext(experiment, study, settings.options)), debug: settings.debug };
  const planned = await identifyCells(planCells(combinations, study, context), experiment);
  const cells = takeShard(planned, settings.shard);
  if (!settings.checkTicks) return { context, planned, cells };
  const ticking = cells.filter((cell) => experiment.hasTicks?.(cell.case));
  if (ticking.length === 0) console.error('--check-ticks has nothing to check: no step advances the clock.');
  const checks = await identifyCells(ticking.map(tickCheckOf), experiment);
  return { context, planned: [...planned, ...checks], cells: [...cells, ...checks] };
}

function explainWriteError(error: unknown, out: string): unknown {
  const { code } = error as NodeJS.ErrnoException;
  if (code !== 'ENOSPC' && code !== 'EDQUOT') return error;
  return new Error(
    `No space is left for ${out}. Finished cells are kept: make room, and the same command continues.`,
  );
}

/** Runs the cells of a study that the folder does not hold yet, and writes the folder's reports. */
export async function runStudy(experiment: Experiment, study: Study, settings: RunStudyOptions) {
  const { out, again = false } = settings;
  const { context, planned, cells } = await planStudy(experiment, study, settings);

  const folder = new ResultsFolder(out);
  try {
    const read: ReadCells = new Map();
    const isKept = keptCells(out);
    const jobs = orderCells(cells, experiment)
      .filter(({ id }) => again || !isKept(id))
      .map((cell) => jobOf(cell, experiment, study, folder, read));
    if (jobs.length < cells.length)
      console.error(`${out} already holds ${cells.length - jobs.length} of ${count(cells.length, 'cell')}.`);
    await prepareJobs(jobs, context.backend);
    folder.addToPlan(planned, settings.known);
    await recordStudy(folder, study, context.software, again);
    if (cells.some(({ server }) => showsConfidentialLetter(server))) {
      console.error(`Warning: ${NOT_FOR_PUBLICATION}`);
      folder.writeFile('NOT-FOR-PUBLICATION.txt', `${NOT_FOR_PUBLICATION}\n`);
    }
    if (jobs.length > 0) await runJobs(jobs, context.backend, settings.jobs);

    const results = await loadResults([out], read);
    await writeReports(results, out);
    const ids = cells.map(({ id }) => id);
    // A check of ticks has no rows among the results.
    const all = [...results.runs, ...[...read.values()].flat()];
    const failed = new Set(all.filter(({ row }) => row.status === 'error').map(({ cell }) => cell.id));
    const runs = results.runs.filter(({ cell }) => ids.includes(cell.id));
    return { results, runs, cells: ids, broken: ids.some((id) => failed.has(id) || !folder.holds(id)) };
  } catch (error) {
    throw explainWriteError(error, out);
  } finally {
    folder.close();
  }
}
