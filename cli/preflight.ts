import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../common/input-error.ts';
import { warn } from '../common/warn.ts';
import { definePreflight } from '../experiments/preflight/define.ts';
import { labDate } from '../orchestrator/definition/values.ts';
import { compile, planDefinition } from '../orchestrator/scenario/compile.ts';
import type { Experiment } from '../orchestrator/scenario/experiment.ts';
import { findAnchors } from '../orchestrator/scenario/signed-root.ts';
import { readTextFile } from '../orchestrator/study/read-yaml.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import type { Anchor } from '../zones/anchors.ts';
import { asSignedRoot, type SignedRoot, usualTime } from '../zones/signed-root.ts';
import { loadRootSource } from '../zones/source.ts';
import { fullOption } from './report-flags.ts';
import { gateOfSteps, type RunFlags, runStudyCommand } from './study-command.ts';
import { addStudyFlags, jobsOption, studyFlags } from './study-flags.ts';

const DEFAULT_OUT = join('results', 'preflight');

interface Flags extends RunFlags {
  anchor?: string;
  at?: string;
  previous?: string;
}

function readDate(given: string): number {
  const { data, error } = labDate.safeParse(given);
  if (data === undefined) throw new InputError(`--at: ${error?.issues[0]?.message}.`);
  return data;
}

function readAnchorFlag(path: string | undefined, at: number, roots: SignedRoot[]): Anchor[] {
  try {
    return findAnchors(path === undefined ? path : readTextFile(path), at, roots);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`--anchor${path === undefined ? '' : ` ${path}`}: ${error.message}`);
  }
}

async function run(path: string, flags: Flags): Promise<void> {
  const date = flags.at === undefined ? undefined : readDate(flags.at);
  const study = await loadStudy({
    flags: { ...studyFlags(flags), 'root-zone': flags.previous ?? path },
    defaults: { scheme: '5.1', server: 'k-nsd', addresses: 'real' },
  });
  const first = asSignedRoot(study.source, flags.previous ?? path);
  const zone = flags.previous ? asSignedRoot(await loadRootSource(path, warn), path) : first;
  const at = date ?? usualTime(zone);
  const previous = flags.previous ? first : undefined;
  const roots = previous ? [previous, zone] : [zone];
  const anchors = readAnchorFlag(flags.anchor, at, roots);
  const definition = await definePreflight({ zone, at, anchors, previous }, resolve(path));
  const plan = await planDefinition(definition, { preloaded: { roots, anchors } });
  const experiment: Experiment = {
    id: 'preflight',
    summary: definition.title,
    buildScenario: (cell) => compile(plan, cell),
  };
  const gate = gateOfSteps(definition.title);
  await runStudyCommand(experiment, study, flags, { out: DEFAULT_OUT, again: true, gate });
  if (definition.defaults?.zonemd === 'differs') process.exitCode = 1;
}

export function register(program: Command): void {
  const command = program
    .command('preflight')
    .description('serve a signed root zone unchanged, and see whether resolvers validate all of it')
    .argument('<ZONE>', 'a signed root zone file, or the output of a zone transfer')
    .option(
      '--anchor <file>',
      "root-anchors.xml, DS or DNSKEY records, bind.keys or root.key (default: the real root's keys of that date)",
    )
    .option(
      '--at <date>',
      'the date, or 2026-10-11T16:00, in UTC (default: an hour after the newest signature begins)',
    )
    .option('--previous <zone>', 'first fill the caches from the zone that came before');
  addStudyFlags(command, ['resolver', 'server', 'config', 'repeat', 'local'])
    .option('--junit <file>', 'also write the results as JUnit XML')
    .addOption(fullOption())
    .addOption(jobsOption())
    .option('--out <dir>', `the results folder (default: ${DEFAULT_OUT})`)
    .addHelpText(
      'after',
      `
The default server is k-nsd. Exit 1 means that a resolver did not validate something, that the
ZONEMD digest does not match, or that the lab broke.

Example:
  rootlab preflight root.zone --previous yesterday.zone`,
    )
    .action(run);
}
