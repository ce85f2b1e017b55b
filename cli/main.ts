import { format } from 'node:util';
import { Command, CommanderError } from 'commander';
import { InputError } from '../common/input-error.ts';
import { printable } from '../common/printable.ts';
import { expandHome } from '../orchestrator/home.ts';
import { readPackage } from '../orchestrator/paths.ts';
import { Interrupted } from '../orchestrator/sweep/interrupt.ts';
import { BISECT_EXIT } from './bisect.ts';
import { defineTerms } from './terms.ts';

type Loaders = Record<string, () => Promise<{ register(program: Command): void }>>;

/** The commands, under their headings in the help. Only the module that is asked for gets loaded. */
const GROUPS: Record<string, Loaders> = {
  'Get ready:': {
    setup: () => import('./setup.ts'),
    doctor: () => import('./doctor.ts'),
    list: () => import('./list.ts'),
    vm: () => import('./vm.ts'),
  },
  'Test resolvers:': {
    sweep: () => import('./sweep.ts'),
    experiment: () => import('./experiment.ts'),
    check: () => import('./check.ts'),
    preflight: () => import('./preflight.ts'),
    ready: () => import('./ready.ts'),
  },
  'Read results:': {
    report: () => import('./report.ts'),
    diff: () => import('./diff.ts'),
  },
  'Find the cause of a failure:': {
    run: () => import('./run.ts'),
    explain: () => import('./explain.ts'),
    trace: () => import('./trace.ts'),
    shell: () => import('./shell.ts'),
    bundle: () => import('./bundle.ts'),
  },
  'Study the root servers:': {
    zones: () => import('./zones.ts'),
    responses: () => import('./responses.ts'),
    rssac002: () => import('./rssac002.ts'),
  },
};

async function registerCommands(program: Command, name: string): Promise<void> {
  const all = Object.entries(GROUPS).flatMap(([group, loaders]) =>
    Object.entries(loaders).map(([key, load]) => ({ group, key, load })),
  );
  const named = all.filter(({ key }) => key === name);
  for (const { group, load } of named.length > 0 ? named : all)
    (await load()).register(program.commandsGroup(group));
  program.commandsGroup('Get help:').helpCommand(true);
}

const withHome = (argument: string) =>
  argument.replace(/^(--[\w-]+=)?(~\/.*)/s, (_, flag = '', path) => flag + expandHome(path));

async function main(): Promise<void> {
  const { version, description } = readPackage();
  const program = new Command('rootlab').description(description).version(version).exitOverride();
  program.addHelpText('afterAll', ({ command }) => defineTerms(command));
  await registerCommands(program, process.argv[2] ?? '');
  await program.parseAsync(process.argv.map(withHome));
}

function exitCodeFor(error: unknown): number {
  const { broken, badInput } = process.argv.includes('--bisect') ? BISECT_EXIT : { broken: 1, badInput: 2 };
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : badInput;
  if (!(error instanceof Error)) throw error;
  console.error(process.env.ROOTLAB_DEBUG ? error : `rootlab: ${error.message}`);
  if (error instanceof Interrupted) return error.status;
  return error instanceof InputError ? badInput : broken;
}

// Messages quote files, captures and daemons' logs, none of which may steer the terminal.
for (const level of ['log', 'error'] as const) {
  const print = console[level];
  console[level] = (...values) => print(printable(format(...values)));
}

// A pipe that closes early, as with `head`, is not an error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await main();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
