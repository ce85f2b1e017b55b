import type { Command } from 'commander';
import { EXPERIMENTS } from '../experiments/index.ts';
import type { Experiment } from '../orchestrator/scenario/experiment.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { addOwnFlags, defaultOut, registerFiles, selectCases } from './experiment-file.ts';
import { addRunFlags, type RunFlags, runStudyCommand } from './study-command.ts';
import { studyFlags } from './study-flags.ts';

function registerExperiment(parent: Command, experiment: Experiment): void {
  const { id, summary, defaults = {}, cases } = experiment;
  const command = parent
    .command(id)
    .description(summary)
    .argument('[study.yaml]', 'a study file; a flag beats the file');
  addRunFlags(command, `results/${id}`);
  if (cases) command.option('--case <list>', `only these cases, by id or glob: ${cases.join(', ')}`);
  const readOptions = addOwnFlags(command, experiment.options);
  const assumed = Object.entries(defaults).map(([flag, value]) => `--${flag} ${value}`);
  command
    .addHelpText(
      'after',
      `${assumed.length > 0 ? `\nDefaults: ${assumed.join(' ')}\n` : ''}\nExample:\n  rootlab experiment ${id} --resolver unbound`,
    )
    .action(async (file: string | undefined, flags: RunFlags) => {
      const options = readOptions(flags);
      const study = await loadStudy({ file, flags: studyFlags(flags), defaults });
      await runStudyCommand(experiment, study, flags, {
        out: defaultOut(id, study, file),
        options,
        cases: selectCases(experiment, flags.case),
      });
    });
}

export function register(program: Command): void {
  const parent = program
    .command('experiment')
    .description('run an experiment file, or one of the root experiments, then report')
    .usage('<name or FILE.yaml> [options]')
    .addHelpText(
      'after',
      '\nExamples:\n  rootlab experiment dname --resolver unbound\n  rootlab experiment outage.yaml --junit outage.xml',
    );
  for (const experiment of EXPERIMENTS) registerExperiment(parent, experiment);
  registerFiles(
    parent,
    EXPERIMENTS.map(({ id }) => id),
  );
}
