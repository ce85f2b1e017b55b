import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { renderJunit } from '../analysis/expectations/junit.ts';
import { InputError } from '../common/input-error.ts';
import {
  adviceCase,
  CHANGE_NAMES,
  CHANGES,
  type Change,
  SCHEDULED,
  TITLE,
} from '../experiments/ready/details.ts';
import { adviceFor, type Progress, planReady, type Subject, whySkipped } from '../experiments/ready/plan.ts';
import { runsOfCase, verdictOf } from '../experiments/ready/summary.ts';
import { findProgram } from '../orchestrator/host/find-program.ts';
import { findFamily } from '../orchestrator/software/drivers/index.ts';
import { buildFromPath } from '../orchestrator/software/from-path.ts';
import { ConfigFiles } from '../orchestrator/software/whole-config/files.ts';
import { familyOfConfig, readWholeConfig } from '../orchestrator/software/whole-config/read.ts';
import { withUpstream } from '../orchestrator/study/builds.ts';
import { loadStudy, type Study } from '../orchestrator/study/study.ts';
import { runStudy } from '../orchestrator/sweep/run-study.ts';
import { selectCases } from './experiment-file.ts';
import { checkJunitPath, writeJunit } from './junit-file.ts';
import { fullOption } from './report-flags.ts';
import { printSummary, type RunFlags } from './study-command.ts';
import { addStudyFlags, jobsOption, studyFlags } from './study-flags.ts';

const DEFAULT_OUT = join('results', 'ready');

interface Flags extends RunFlags {
  resolver?: string;
  sysroot: string;
  case?: string;
  all?: boolean;
  keepConfig?: boolean;
  junit?: string;
}

/** The config may be named by its path under the system root, or by its path on this machine. */
function locateConfig(given: string, flag: string) {
  const sysroot = resolve(flag);
  if (!statSync(sysroot, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`--sysroot: ${flag} is no folder.`);
  const source = [join(sysroot, given), resolve(given)].slice(sysroot === '/' ? 1 : 0).find(existsSync);
  if (!source || !statSync(source).isFile()) throw new InputError(`There is no config file ${given}.`);
  const inside = relative(sysroot, source);
  return { sysroot, source, path: inside.startsWith('../') ? source : `/${inside}` };
}

async function chooseBuild(study: Study, family: string | undefined, flags: Flags) {
  const offered = flags.resolver ? study.resolvers : study.builds.filter(({ defined }) => !defined);
  const choices = offered.filter(({ driver }) => !family || driver === family);
  const [choice, program] = [choices.at(-1), family && findFamily({ driver: family })];
  if (!family && (!flags.resolver || choices.some(({ driver }) => driver !== choice?.driver)))
    throw new InputError('Cannot tell which program this config is for. Name one with --resolver.');
  if (!choice) throw new InputError(`This is a config of ${family}, and --resolver names no such build.`);
  const installed = program && !flags.resolver && findProgram(program.program);
  if (installed)
    return {
      build: await withUpstream(await buildFromPath(program, installed), study.builds),
      why: 'the installed program',
    };
  const why = flags.resolver ? 'as --resolver asks' : 'the newest packaged build, since none is installed';
  return { build: await choice.provide(), why };
}

async function readSubject(given: string, study: Study, flags: Flags): Promise<Subject> {
  const place = locateConfig(given, flags.sysroot);
  const text = new ConfigFiles('/', '/').copyFrom(place.source, place.path);
  const { build, why } = await chooseBuild(study, familyOfConfig(place.path, text), flags);
  const description = `${place.path} ran on ${build.id} (${build.origin}), ${why}.`;
  return { build, config: readWholeConfig(build, place), description };
}

function keepConfig({ config }: Subject, out: string): void {
  for (const [path, { content }] of config.files.copies) {
    mkdirSync(dirname(join(out, 'config', path)), { recursive: true, mode: 0o700 });
    writeFileSync(join(out, 'config', path), content, { encoding: 'latin1', mode: 0o600 });
  }
}

/** Runs `today`, then the changes that its result leaves open, and then each that failed with the advice for it. */
async function runChanges(subject: Subject, study: Study, flags: Flags, out: string) {
  const progress: Progress = { forwardsOnly: Boolean(subject.build.upstream) };
  const experiment = planReady(subject, progress);
  const chosen = (selectCases(experiment, flags.case) ?? CHANGE_NAMES) as Change[];
  const cells: string[] = [];
  const runCases = async (cases: string[]) => {
    const outcome = await runStudy(experiment, study, {
      ...{ out, cases, jobs: flags.jobs, again: true },
      filter: ({ scheme, case: name }) =>
        scheme.id === '5.1' || (name === 'renaming' && !whySkipped(name, progress)),
    });
    cells.push(...outcome.cells);
    return { ...outcome, cells, runs: outcome.results.runs.filter(({ cell }) => cells.includes(cell.id)) };
  };
  let outcome = await runCases(['today']);
  progress.failsToday = verdictOf(outcome.runs) === 'not ready';
  if (!progress.failsToday && !outcome.runs.some(({ row }) => Number(row.validated) > 0))
    progress.obstacle = String(outcome.runs[0]?.row.reason ?? 'it did not run under `today`');
  const others = chosen.filter((change) => change !== 'today');
  if (others.length > 0) outcome = await runCases(others);
  const { runs } = outcome;
  const advised = CHANGE_NAMES.filter(
    (change) =>
      verdictOf(runsOfCase(runs, change)) === 'not ready' && adviceFor(change, subject, progress).length > 0,
  );
  return advised.length > 0 ? runCases(advised.map(adviceCase)) : outcome;
}

async function run(given: string, flags: Flags): Promise<void> {
  const { out = DEFAULT_OUT, junit } = flags;
  if (junit !== undefined) checkJunitPath(junit);
  const asked = await loadStudy({
    only: ['resolvers', 'repeat'],
    flags: studyFlags(flags),
    defaults: { scheme: '5.*', server: 'k-nsd', addresses: 'real' },
  });
  const subject = await readSubject(given, asked, flags);
  const resolvers = asked.builds.filter(
    ({ name }) => name === subject.build.name || name === subject.build.id,
  );
  const outcome = await runChanges(subject, { ...asked, resolvers }, flags, out);
  const counted = outcome.runs.filter(({ cell }) =>
    (flags.all ? CHANGE_NAMES : SCHEDULED).some((one) => one === cell.case),
  );
  if (verdictOf(counted) !== 'ready') process.exitCode = 1;
  if (junit !== undefined) writeJunit(junit, renderJunit(TITLE, counted));
  if (flags.keepConfig) keepConfig(subject, out);
  console.error(`Results are in ${out}; open ${join(out, 'report.html')}.`);
  printSummary({ ...outcome, full: flags.full });
}

export function register(program: Command): void {
  const command = program
    .command('ready')
    .description("run your resolver's own config through the root's coming changes")
    .argument(
      '<config>',
      'the main config file of BIND, Unbound, PowerDNS Recursor, Knot Resolver or dnsmasq',
    )
    .option(
      '--resolver <id>',
      'the build that runs it (default: the installed program, or the newest packaged one)',
    )
    .option('--sysroot <dir>', "look the config's paths up under this folder", '/')
    .option('--all', 'let every change count for the exit code, not only today and revocation')
    .option('--case <list>', 'only these changes, beside today')
    .option('--keep-config', "copy the config's files, secrets included, to config/ in the results")
    .option('--junit <file>', 'also write the changes that count as JUnit XML');
  const list = Object.entries(CHANGES).map(([name, about]) => `  ${name.padEnd(13)}${about}`);
  addStudyFlags(command, ['repeat', 'local'])
    .addOption(jobsOption())
    .addOption(fullOption())
    .option('--out <dir>', `the results folder (default: ${DEFAULT_OUT})`)
    .addHelpText(
      'after',
      `
Changes:
${list.join('\n')}

Exit 0 means ready. Exit 1 means not ready, or that the lab could give no verdict.

Example:
  rootlab ready /etc/unbound/unbound.conf`,
    )
    .action(run);
}
