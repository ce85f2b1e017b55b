import { join } from 'node:path';
import type { Command } from 'commander';
import { analyzerOf, hasOwnAnalyzer } from '../analysis/analyzers.ts';
import { latestFirst } from '../analysis/results/cell.ts';
import { loadResults } from '../analysis/results/load.ts';
import { isSuperseded } from '../analysis/results/places.ts';
import type { Results, Run } from '../analysis/results/row.ts';
import { type Filters, selectRuns } from '../analysis/results/select.ts';
import { unique } from '../common/collections.ts';
import { count } from '../common/count.ts';
import { isFolder } from '../common/files.ts';
import { InputError } from '../common/input-error.ts';
import { warn } from '../common/warn.ts';
import { writeBundle } from '../orchestrator/bundle/bundle.ts';
import { hasFailed } from '../orchestrator/bundle/readme.ts';
import { checkOutputFile } from './junit-file.ts';
import { addFilterFlags } from './report-flags.ts';

type Flags = Filters & { out: string; withQueries?: boolean };

/** Says why a run may not go into a bundle, if it may not. */
function whyLeftOut({ cell, metricsOnly }: Run): string | undefined {
  if (cell.details?.ownConfig) return "it ran an operator's config";
  if (cell.server.setups.some(({ confidential }) => confidential)) return 'it ran a confidential set-up';
  if (metricsOnly) return 'only its metrics are here';
  if (!cell.inputs) return 'rootlab 0.1 ran it, and kept too little';
  const { experiment, options } = cell;
  const hasCommand = hasOwnAnalyzer(experiment) && analyzerOf(experiment).command !== null;
  if (!options?.edition && !hasCommand && experiment !== 'check')
    return 'it is not from sweep, run, experiment or check (after explain, run its smallest.yaml)';
  return undefined;
}

const idsOf = (runs: Run[]) => unique(runs.map(({ row }) => row.resolver));

/** Gives the current runs of one resolver. Of several builds with one id, as after a bisection, the last one counts. */
function chooseRuns(results: Results, dir: string): Run[] {
  const current = results.runs.filter((run) => !isSuperseded(run));
  const reasons = unique(current.flatMap((run) => whyLeftOut(run) ?? [])).join(', or ');
  const runs = current.filter((run) => !whyLeftOut(run)).sort((a, b) => latestFirst(a.cell, b.cell));
  if (runs.length === 0)
    throw new InputError(`No cell of ${dir} can go into a bundle: ${reasons || 'it has none'}.`);
  if (idsOf(runs).length > 1) {
    const failed = idsOf(runs.filter(hasFailed));
    const choices =
      failed.length > 0 ? `These failed: ${failed.join(', ')}` : `It has ${idsOf(runs).join(', ')}`;
    throw new InputError(`A bundle is for one resolver, so choose one with --resolver. ${choices}.`);
  }
  if (reasons) warn(`A cell is left out if ${reasons}.`);
  return runs.filter(({ row }) => row.fingerprint === runs[0]?.row.fingerprint);
}

async function bundle(dir: string, { out, withQueries, ...filters }: Flags): Promise<void> {
  if (!/[^./]\.(tar\.gz|tgz)$/.test(out))
    throw new InputError('--out: the name must end in .tar.gz or .tgz.');
  checkOutputFile('--out', out);
  const runs = chooseRuns(selectRuns(await loadResults([dir]), filters), dir);
  const { copied, lacking } = await writeBundle(runs, out, withQueries);
  const cells = unique(runs.map(({ cell }) => cell));
  if (cells.some(({ id }) => !isFolder(join(dir, 'cells', id, 'zones'))))
    warn('An earlier rootlab ran these cells, and kept no zones. Run them into a new folder to have those.');
  console.log(
    `${out} holds ${count(cells.length, 'cell')} of ${idsOf(runs)[0]}. Its README.md has the command.`,
  );
  for (const path of copied.keys()) console.log(`It has a copy of ${path}.`);
  for (const path of lacking.keys()) console.log(`It does not hold the build at ${path}.`);
}

export function register(program: Command): void {
  const command = program
    .command('bundle')
    .description("pack one resolver's results into an archive that someone else can run again")
    .argument('<dir>', 'a results folder of sweep, run, experiment or check')
    .requiredOption('--out <file>', 'the archive to write, such as bug.tar.gz')
    .option(
      '--with-queries',
      "also pack an experiment that replays a file of clients' queries, with that file",
    );
  addFilterFlags(command)
    .addHelpText(
      'after',
      `
Cells with a confidential set-up or an operator's config are never packed.

Example:
  rootlab bundle results/outage --resolver unbound-1.17 --out bug.tar.gz`,
    )
    .action(bundle);
}
