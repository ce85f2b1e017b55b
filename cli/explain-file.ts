import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { standardOutput } from '../analysis/report/formats.ts';
import { CONDITION_NAMES } from '../analysis/results/conditions.ts';
import { toText } from '../analysis/tables/text.ts';
import { count } from '../common/count.ts';
import { InputError } from '../common/input-error.ts';
import { printable } from '../common/printable.ts';
import { planChecks } from '../experiments/check/plan.ts';
import { CHECKS } from '../experiments/check/rules/checks.ts';
import type { Trial } from '../experiments/explain/cuts.ts';
import { rowsOf } from '../experiments/explain/failure.ts';
import { tryFileChanges } from '../experiments/explain/file-changes.ts';
import { findSmallest, SCRATCH } from '../experiments/explain/smallest.ts';
import { describeSmallest, printSmallest } from '../experiments/explain/smallest-file.ts';
import { explanationsToBlocks } from '../experiments/explain/text.ts';
import { JUDGES } from '../experiments/judged-by-rule/analyze.ts';
import { type LoadedFile, loadExperimentFile } from '../orchestrator/scenario/load.ts';
import { findById } from '../orchestrator/study/catalogue.ts';
import { type Combination, combine, labelOf } from '../orchestrator/study/combinations.ts';
import { publicId } from '../orchestrator/study/select.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { ResultsFolder } from '../orchestrator/sweep/folder.ts';
import { runStudy } from '../orchestrator/sweep/run-study.ts';
import { selectCases } from './experiment-file.ts';
import { studyFlags } from './study-flags.ts';

export interface ExplainFlags extends Record<string, unknown> {
  out?: string;
  jobs?: number;
  repeat?: string;
  case?: string;
  step?: string;
  check?: string;
}

/** Of several cells, each runs this often in all, in stages, until one has failed. */
const SEARCH_STAGES = [1, 8];

async function loadCheck(id: string, flags: ExplainFlags): Promise<LoadedFile> {
  const { resolver, config, backend, local, repeat, ...others } = studyFlags(flags);
  const given = Object.entries({ ...others, case: flags.case, step: flags.step }).find(([, value]) => value);
  if (given) throw new InputError(`A check has its own cell and steps, so --check takes no --${given[0]}.`);
  const asked = await loadStudy({ flags: { resolver, config, backend, local, repeat } });
  return planChecks(asked, [findById(CHECKS, id, 'check')]);
}

function trialOf({ file }: LoadedFile, { case: name, conditions }: Combination): Trial {
  const { definition } = file.cases.find((one) => one.name === name) as (typeof file.cases)[number];
  const rule = Object.hasOwn(JUDGES, file.name) ? `${file.name}/${name}` : definition.rule;
  // A population is about several resolvers and cases, and a trial has one of each.
  return { ...definition, population: undefined, baseline: undefined, rule, conditions };
}

/** Gives the cells that have something that could fail. */
function listCells(loaded: LoadedFile, flags: ExplainFlags): Combination[] {
  const { file, study, experiment, filter } = loaded;
  if (study.resolvers.length !== 1)
    throw new InputError(
      `explain takes one resolver for a file. Name one of these with --resolver: ${study.resolvers.map(({ name }) => name).join(', ')}.`,
    );
  const all = combine({ ...study, repeat: 1 }, selectCases(experiment, flags.case) ?? experiment.cases);
  const cells = all.filter(filter).filter((cell) => {
    const { rule, before = [], steps } = trialOf(loaded, cell);
    return rule || [...before, ...steps].some(({ name, expect }) => expect && name === (flags.step ?? name));
  });
  if (cells.length > 0) return cells;
  const which = flags.step === undefined ? 'step' : `step named ${JSON.stringify(flags.step)}`;
  throw new InputError(
    `${file.path}: no ${which} has an "expect", so nothing can fail. Say in one what should come out.`,
  );
}

/** Runs all of several cells, and gives the first that fails. */
async function findFailingCell(loaded: LoadedFile, cells: Combination[], flags: ExplainFlags, out: string) {
  const labels = cells.map(labelOf);
  const filter = (one: Combination) => labels.includes(labelOf({ ...one, repeat: 1 }));
  for (const repeat of SEARCH_STAGES) {
    console.error(
      `Looking for a failure in ${count(cells.length, 'cell')}, with ${count(repeat, 'run')} of each.`,
    );
    const settings = { out: join(out, SCRATCH, 'cells'), jobs: flags.jobs, filter };
    const { runs, broken } = await runStudy(loaded.experiment, { ...loaded.study, repeat }, settings);
    const failed = (flags.step ? rowsOf(runs, flags.step) : runs).filter(({ row }) => row.result === 'fail');
    const found = cells.find(({ case: name, scheme, server, conditions }) =>
      failed.some(
        ({ row }) =>
          [row.case, row.scheme, row.server].join() === [name, scheme.id, publicId(server)].join() &&
          CONDITION_NAMES.every((condition) => row[condition] === conditions[condition]),
      ),
    );
    if (found) return found;
    if (broken)
      throw new Error(`The lab broke before any cell failed; see ${join(settings.out, 'report.html')}.`);
  }
  console.log(
    `Nothing failed in ${SEARCH_STAGES.at(-1)} runs of each of ${count(cells.length, 'cell')}. To run one more often, name it with --case, --scheme and --server.`,
  );
  return undefined;
}

async function explainCell(loaded: LoadedFile, cell: Combination, flags: ExplainFlags, out: string) {
  const study = { ...loaded.study, schemes: [cell.scheme], servers: [cell.server] };
  const context = { file: loaded.file, study, out, jobs: flags.jobs };
  const [trial, repeat] = [trialOf(loaded, cell), flags.repeat ? study.repeat : undefined];
  const variant = flags.check?.toLowerCase() ?? flags.step;
  const { found, broken, failure } = await tryFileChanges(trial, context, variant, repeat);
  if (broken) process.exitCode = 1;
  const blocks = explanationsToBlocks(found, `of ${loaded.file.name} (${labelOf(cell)})`, 'run');
  if (failure)
    blocks.splice(1, 0, {
      kind: 'paragraph',
      text: `One of the failures without a change: ${failure.reason}.`,
    });
  process.stdout.write(toText(blocks, standardOutput()));
  if (!failure) return;

  const smallest = await findSmallest(trial, failure, context, repeat);
  if (!smallest) throw new Error('The failure did not come again, so there is no smallest file.');
  const [path, text] = [join(out, 'smallest.yaml'), printSmallest(smallest, context)];
  writeFileSync(path, text);
  const size = ({ before = [], steps }: Trial) => before.length + steps.length;
  const kept = `${path} has ${size(smallest.trial)} of the ${count(size(trial), 'step')}.`;
  const summary = toText(
    [{ kind: 'paragraph', text: `${kept} ${describeSmallest(smallest)}` }],
    standardOutput(),
  );
  process.stdout.write(`\n${summary}\n${printable(text.replace(/^about: .*\n/m, ''))}`);
}

/** Explains the failure of an experiment file or, without one, of a check. `options` has the file's own flags. */
export async function explainFile(
  [path, studyFile]: (string | undefined)[],
  flags: ExplainFlags,
  options: Record<string, string>,
): Promise<void> {
  if (path && flags.check) throw new InputError('Give a file or --check, not both.');
  const loaded = path
    ? await loadExperimentFile(path, { ...options, ...studyFlags(flags) }, studyFile)
    : await loadCheck(flags.check ?? '', flags);
  const cells = listCells(loaded, flags);
  const out = flags.out ?? join('results', `explain-${flags.check ?? loaded.file.name}`);
  // The runs of cuts lie inside the results folder, so it has to be one from the start.
  const folder = new ResultsFolder(out);
  folder.addToPlan([]);
  folder.close();
  const cell = cells.length > 1 ? await findFailingCell(loaded, cells, flags, out) : cells[0];
  if (cell) await explainCell(loaded, cell, flags, out);
  rmSync(join(out, SCRATCH), { recursive: true, force: true });
  if (cell) console.error(`The captures are in ${out}; open ${join(out, 'report.html')}.`);
}
