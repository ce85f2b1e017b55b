import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../common/input-error.ts';
import { warn } from '../common/warn.ts';
import { definePreflight } from '../experiments/preflight/define.ts';
import { labDate } from '../orchestrator/definition/values.ts';
import { compile, planDefinition } from '../orchestrator/scenario/compile.ts';
import type { Experiment } from '../orchestrator/scenario/experiment.ts';
import { readTextFile } from '../orchestrator/study/read-yaml.ts';
import { loadStudy } from '../orchestrator/study/study.ts';
import { type Anchor, readAnchors } from '../zones/anchors.ts';
import { ksksValidAt, recordsOfKsk } from '../zones/root-ksks.ts';
import { asSignedRoot, keysOf, usualTime } from '../zones/signed-root.ts';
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

function findAnchors(path: string | undefined, at: number, keys: string[]): Anchor[] {
  const real = ksksValidAt(new Date(at * 1000)).map(recordsOfKsk);
  if (path === undefined && real.length > 0) return real;
  if (path === undefined) throw new InputError('The real root had no key at that date. Give --anchor.');
  try {
    return readAnchors(readTextFile(path), at, keys);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--anchor ${path}: ${error.message}`) : error;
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
  const anchors = findAnchors(flags.anchor, at, [zone, first].flatMap(keysOf));
  const previous = flags.previous ? first : undefined;
  const definition = await definePreflight({ zone, at, anchors, previous }, resolve(path));
  const plan = await planDefinition(definition, { source: study.source });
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
