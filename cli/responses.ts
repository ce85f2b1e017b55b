import type { Command } from 'commander';
import { standardOutput } from '../analysis/report/formats.ts';
import { toText } from '../analysis/tables/text.ts';
import { claimResponsesFolder, writeResponsesFolder } from '../experiments/responses/folder.ts';
import { findGroups } from '../experiments/responses/groups.ts';
import { collectResponses } from '../experiments/responses/scenario.ts';
import { responseBlocks, responsesCsv } from '../experiments/responses/tables.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { addStudyFlags, jobsOption, studyFlags } from './study-flags.ts';

const EXAMPLES = `
Naming a system tests each of its set-ups. The default is every scheme, and the set-ups of "current".

Examples:
  rootlab responses --server groups
  rootlab responses --server 'k,glue-*' --scheme 5.3 --csv`;

export function register(program: Command): void {
  const command = program
    .command('responses')
    .description("show each server's priming responses, and which servers answer alike")
    .argument('[study.yaml]', 'take schemes, servers and definitions from this study file')
    .option('--csv', 'print CSV, with a line for each response of each server');
  addStudyFlags(command, ['scheme', 'server', 'root-zone', 'backend', 'local'])
    .addOption(jobsOption())
    .option('--out <dir>', 'also keep the tables and the captures in this folder')
    .addHelpText('after', EXAMPLES)
    .action(responses);
}

async function responses(
  file: string | undefined,
  options: { csv?: boolean; jobs?: number; out?: string },
): Promise<void> {
  const study = await loadStudy({
    file,
    flags: studyFlags(options),
    only: ['schemes', 'servers', 'root-zone', 'backend'],
  });
  if (options.out !== undefined) claimResponsesFolder(options.out);
  const { servers, captures, failures } = await collectResponses(study, options.jobs);
  const groups = findGroups(servers);
  if (groups.length > 0)
    process.stdout.write(
      options.csv ? responsesCsv(groups) : toText(responseBlocks(groups), standardOutput()),
    );
  if (options.out && groups.length > 0) writeResponsesFolder(options.out, groups, captures);
  for (const failure of failures) console.error(failure);
  if (failures.length > 0) process.exitCode = 1;
}
