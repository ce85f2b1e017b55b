import { existsSync, readdirSync, statSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { InputError } from '../../analysis/input-error.ts';
import { FORMATS, type Format, standardOutput } from '../../analysis/report/formats.ts';
import { findMetric, type View, viewBlocks } from '../../analysis/report/view.ts';
import { loadResults, REPORT_FILES, type Results, writeReports } from '../../analysis/report/write.ts';
import { FILTERS, type Filters, selectRuns } from '../../analysis/results/select.ts';
import { KINDS } from '../../analysis/tables/cube.ts';

interface Options extends Filters, View {
  metric: string;
  format: Format;
  out?: string;
}

/** Reports go only where they can replace nothing but reports. */
function checkOut(out: string): void {
  if (!existsSync(out)) return;
  if (!statSync(out).isDirectory()) throw new InputError(`--out ${out} is a file, not a folder.`);
  const names = readdirSync(out).filter((name) => !name.startsWith('.'));
  const ours = ['cells', 'plan.json'].some((name) => names.includes(name));
  const other = names.includes('metrics.json') ? undefined : names.find((name) => name in REPORT_FILES);
  if (!ours && other)
    throw new InputError(`--out ${out} holds a ${other} that is not rootlab's. Name another folder.`);
}

async function write(results: Results, dir: string, asked: boolean): Promise<void> {
  try {
    await writeReports(results, dir);
    console.error(`Wrote ${Object.keys(REPORT_FILES).join(', ')} in ${dir}`);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code || !['EACCES', 'EROFS', 'EPERM', 'ENOTDIR'].includes(code)) throw error;
    if (asked) throw new InputError(`Cannot write in --out ${dir}: ${code}.`);
    console.error(`${dir} is read-only, so no files were written. Use --out to put them elsewhere.`);
  }
}

async function report(dirs: string[], options: Options): Promise<void> {
  if (options.out) checkOut(options.out);
  const results = await loadResults(dirs);
  const shown = selectRuns(results, options);
  const view = {
    ...options,
    metric: findMetric(shown.runs, options.metric),
    details: options.metric === 'summary',
  };
  const out = options.out ?? (dirs.length === 1 ? dirs[0] : undefined);
  if (out) await write(results, out, out === options.out);
  process.stdout.write(FORMATS[options.format](viewBlocks(shown, view), standardOutput()));
}

export function register(program: Command): void {
  const command = program
    .command('report')
    .summary('make metrics and tables again from the captures')
    .description(
      'Works out metrics and tables from the captures in results folders. With one folder, or with --out, it writes the report files, always whole: the other flags shape only what is printed.',
    )
    .argument('<dir...>', 'results folders; several are merged');
  for (const filter of FILTERS) command.option(`--${filter} <list>`, 'only these: a comma list, with globs');
  command
    .addOption(
      new Option('--by <kind>', 'a table for each of these').choices(Object.keys(KINDS)).default('server'),
    )
    .option('--metric <field>', 'the text of each cell: a field of metrics.json', 'summary')
    .option('--classes', 'put counts in classes, so that more rows and columns are equal')
    .option('--no-merge', 'keep equal rows and equal columns apart')
    .addOption(
      new Option('--format <format>', 'of what is printed').choices(Object.keys(FORMATS)).default('text'),
    )
    .option('--out <dir>', 'where to write the report files')
    .addHelpText(
      'after',
      `
Examples:
  rootlab report results/default
  rootlab report results/cube --by scheme --scheme 5.3 --metric addressQueries --classes
  rootlab report shard-1 shard-2 --out merged`,
    )
    .action(report);
}
