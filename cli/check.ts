import { join } from 'node:path';
import type { Command } from 'commander';
import { standardOutput } from '../analysis/report/formats.ts';
import { splitList } from '../analysis/results/names.ts';
import { planChecks } from '../experiments/check/plan.ts';
import { basisOf, CHECKS, type Check } from '../experiments/check/rules/checks.ts';
import { renderJunit } from '../experiments/check/rules/junit.ts';
import { isFatal, scoreRuns } from '../experiments/check/rules/scores.ts';
import { renderScorecards } from '../experiments/check/rules/text.ts';
import { selectByPattern } from '../orchestrator/study/select.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import {
  addGateFlags,
  debugOption,
  type Gate,
  printSummary,
  type RunFlags,
  runStudyCommand,
} from './study-command.ts';
import { addStudyFlags, jobsOption, studyFlags } from './study-flags.ts';

const DEFAULT_OUT = join('results', 'check');

interface Flags extends RunFlags {
  check?: string;
  strict?: boolean;
  traces?: boolean;
}

function selectChecks(patterns = 'all'): Check[] {
  const chosen = splitList(patterns).flatMap((pattern) => selectByPattern(CHECKS, pattern, 'check'));
  return CHECKS.filter((entry) => chosen.includes(entry));
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  const checks = selectChecks(flags.check);
  const asked = await loadStudy({
    file,
    only: ['resolvers', 'config', 'backend'],
    flags: studyFlags(flags),
    defaults: { scheme: '5.1', server: 'k-nsd' },
  });
  const { experiment, study, filter } = await planChecks(asked, checks);
  const gate: Gate = {
    fails(runs) {
      const scores = scoreRuns(runs, checks).flatMap((card) => card.scores);
      return scores.length === 0 || scores.some((score) => isFatal(score, flags.strict ?? false));
    },
    junit: (runs) => renderJunit(scoreRuns(runs, checks)),
  };
  const settings = { out: DEFAULT_OUT, again: true, filter, gate };
  await runStudyCommand(experiment, study, flags, settings, (outcome) => {
    const cards = scoreRuns(outcome.runs, checks);
    printSummary({ ...outcome, full: false });
    const { traces = false, full = traces } = flags;
    if (full) process.stdout.write(`\n${renderScorecards(cards, { color: standardOutput().color, traces })}`);
  });
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .description("check a resolver's priming against RFC 9609, in fresh lab runs")
    .argument('[study.yaml]', 'a study file, for its definitions, resolvers, config and back end');
  const list = CHECKS.map((entry) => `  ${entry.id.padEnd(21)}${entry.title} (${basisOf(entry)})`);
  addStudyFlags(command, ['resolver', 'config', 'backend', 'local'])
    .option('--check <list>', 'only these checks, by id or glob')
    .option('--strict', 'exit 1 on any failed check, not only on a MUST');
  addGateFlags(command)
    .addOption(debugOption())
    .option('--full', 'after the summary, also print every check of every resolver')
    .option('--traces', 'as --full, with the whole trace of every check')
    .addOption(jobsOption())
    .option('--out <dir>', `the results folder (default: ${DEFAULT_OUT})`)
    .addHelpText(
      'after',
      `
Checks:
${list.join('\n')}

Exit 1 means a failed MUST, a lab error or, with --strict, any failed check.

Example:
  rootlab check --resolver unbound-1.17 --junit priming.xml`,
    )
    .action(run);
}
