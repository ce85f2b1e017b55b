import { Argument, type Command } from 'commander';
import { oneLine } from '../analysis/tables/table.ts';
import { EXPERIMENTS } from '../experiments/index.ts';
import { listLibrary } from '../orchestrator/scenario/library.ts';
import { canResolve } from '../orchestrator/software/drivers/index.ts';
import { type BuildChoice, listBuilds, selectServerBuild } from '../orchestrator/study/builds.ts';
import type { Catalogue } from '../orchestrator/study/catalogue.ts';
import { readStudyInput } from '../orchestrator/study/input.ts';
import { Problems } from '../orchestrator/study/problems.ts';
import type { Setup } from '../orchestrator/study/setups.ts';
import { rootNames } from '../zones/scheme.ts';
import { addStudyFlags, studyFlags } from './study-flags.ts';

/** An item is one thing to list, with its JSON and the columns that follow its id. */
interface Item {
  json: { id: string } & Record<string, unknown>;
  columns: (string | undefined)[];
  /** It runs only when it is chosen. */
  optional?: boolean;
}

function describeSetup(setup: Setup, builds: BuildChoice[]): Item {
  if (setup.alias)
    return { json: { id: setup.alias, kind: 'setup', confidential: true }, columns: ['confidential'] };
  const { id, letter, group, surveyed, mtu, mss, standIn = false, whatIf = false } = setup;
  const build = new Problems().attempt('', () => selectServerBuild(builds, setup.build).name);
  const simulated = setup.rules !== undefined;
  const notes = [
    surveyed && `surveyed: ${surveyed}`,
    standIn && 'arbitrary stand-in',
    whatIf && 'what-if',
    simulated && 'simulated',
  ];
  return {
    json: { id, kind: 'setup', letter, group, build, surveyed, mtu, mss, simulated, standIn, whatIf },
    columns: [group && `group ${group}`, build ?? 'not set up', notes.filter(Boolean).join('; ')],
  };
}

async function describeResolver({ name, driver, defined, optional, provide }: BuildChoice): Promise<Item> {
  // Listing fetches and compiles nothing, so it cannot know the version of a defined or optional build.
  const { version, origin } =
    defined || optional
      ? { version: undefined, origin: defined ? 'your own' : 'Debian; runs only when chosen' }
      : await provide();
  return { json: { id: name, family: driver, version, origin }, columns: [origin], optional };
}

const LISTS: Record<string, (catalogue: Catalogue) => Promise<Item[]>> = {
  schemes: async ({ schemes }) =>
    schemes.map((scheme) => ({ json: { ...scheme }, columns: [rootNames(scheme)[0], scheme.summary] })),
  async servers(catalogue) {
    const builds = await listBuilds(catalogue);
    const confidential = catalogue.setups.filter(({ alias }) => alias);
    const systems = catalogue.systems.map(({ id, summary, letters }) => {
      const hasConfidential = confidential.some((setup) => Object.values(letters).flat().includes(setup.id));
      return {
        json: { id, kind: 'system', summary, letters: hasConfidential ? undefined : letters },
        columns: [`system: ${summary}`],
      };
    });
    const setups = [...catalogue.setups.filter(({ alias }) => !alias), ...confidential];
    return [...systems, ...setups.map((setup) => describeSetup(setup, builds))];
  },
  async resolvers(catalogue) {
    const resolvers = (await listBuilds(catalogue)).filter(canResolve);
    if (resolvers.every(({ defined, optional }) => defined || optional))
      console.error('No packaged resolver is set up. Run "rootlab setup".');
    return Promise.all(resolvers.map(describeResolver));
  },
  experiments: async () => [
    ...EXPERIMENTS.map(({ id, summary, cases }) => ({ json: { id, summary, cases }, columns: [summary] })),
    ...listLibrary().map(({ options, ...json }) => ({ json, columns: [json.summary] })),
  ],
};

function align(rows: string[][]): string[] {
  const width = (column: number) =>
    Math.max(...rows.map((row) => (column < row.length - 1 ? (row[column]?.length ?? 0) : 0)));
  return rows.map((row) =>
    row
      .map((text, column) => text.padEnd(width(column)))
      .join('  ')
      .trimEnd(),
  );
}

export function register(program: Command): void {
  const command = program
    .command('list')
    .description('list what there is to choose from')
    .addArgument(new Argument('<what>').choices(Object.keys(LISTS)))
    .argument('[study.yaml]', 'also list what this study file defines')
    .option('--json', 'an array of objects, each with an id')
    .option('--more', 'with --json, also the resolvers that run only when chosen');
  addStudyFlags(command, ['local'])
    .addHelpText('after', '\nExample:\n  rootlab list servers')
    .action(async (what: string, file: string | undefined, options: { json?: boolean; more?: boolean }) => {
      const { catalogue, problems } = readStudyInput({ file, flags: studyFlags(options) });
      problems.throwIfAny();
      const items = (await LISTS[what]?.(catalogue)) ?? [];
      // Programs take this list for the resolvers that run by default.
      const objects = items.filter(({ optional }) => options.more || !optional).map(({ json }) => json);
      if (options.json) return console.log(JSON.stringify(objects, null, 2));
      const rows = items.map(({ json, columns }) => [json.id, ...columns.map((text) => oneLine(text ?? ''))]);
      for (const line of align(rows)) console.log(line);
    });
}
