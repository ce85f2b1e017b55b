import { writeFile } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import { drawFigure } from '../analysis/figures/figure.ts';
import { tableNoteBlocks } from '../analysis/report/caveats.ts';
import { FORMATS, type Format, standardOutput } from '../analysis/report/formats.ts';
import { publicationBlocks } from '../analysis/report/notes.ts';
import { checkNothingIsLost, checkOut, isReadFromMetrics } from '../analysis/report/out-folder.ts';
import { findMetric, reportBlocks, tableBlocks, type View } from '../analysis/report/view.ts';
import { REPORT_FILES, writeReports } from '../analysis/report/write.ts';
import { loadResults } from '../analysis/results/load.ts';
import type { Results } from '../analysis/results/row.ts';
import { FILTERS, type Filters, selectRuns } from '../analysis/results/select.ts';
import { KINDS } from '../analysis/tables/cube.ts';
import { PAGE_WIDTH } from '../analysis/tables/terminal-style.ts';
import { toText } from '../analysis/tables/text.ts';
import { InputError } from '../common/input-error.ts';
import { portOption } from './capture-flags.ts';
import type { CaptureFlags } from './report-capture.ts';
import { addFilterFlags, fullOption, listOption } from './report-flags.ts';

interface Options extends Filters, View, CaptureFlags {
  full?: boolean;
  figure?: string;
  format: Format;
  out?: string;
  capture?: string;
}

const CAPTURE_FLAGS = [
  listOption('--root <addresses>', 'root addresses in the hints, besides the real ones'),
  listOption(
    '--alternative <addresses>',
    "root addresses that a resolver can learn only by priming, besides the lab's",
  ),
  listOption(
    '--test <queries>',
    'the test queries, each NAME/TYPE or NAME/TYPE=ADDRESS (default: example/A,example2/AAAA)',
  ),
  new Option('--host <name=addresses>', 'treat these addresses as one resolver; may be repeated').argParser(
    (more, before: string[] = []) => [...before, more],
  ),
  portOption(),
  new Option('--local <file>', 'a file that defines your own schemes'),
];

async function write(results: Results, dir: string, asked: boolean): Promise<void> {
  try {
    await writeReports(results, dir);
    console.error(`Wrote ${Object.keys(REPORT_FILES).join(', ')} in ${dir}`);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code || !['EACCES', 'EROFS', 'EPERM', 'ENOTDIR'].includes(code)) throw error;
    if (asked) throw new InputError(`--out: cannot write in ${dir}: ${code}.`);
    console.error(`${dir} is read-only, so no files were written. Use --out to put them elsewhere.`);
  }
}

async function load(dirs: string[], options: Options): Promise<Results> {
  if (options.capture !== undefined) {
    if (dirs.length > 0) throw new InputError('Give results folders or --capture, not both.');
    const idle = FILTERS.find((name) => name in options && name !== 'scheme' && name !== 'resolver');
    if (idle)
      throw new InputError(`--${idle} does not go with --capture, since a capture does not record that.`);
    const { readCapture } = await import('./report-capture.ts');
    return readCapture(options.capture, options);
  }
  if (dirs.length === 0)
    throw new InputError('Name a results folder, such as results/default, or use --capture.');
  const stray = CAPTURE_FLAGS.find((flag) => flag.attributeName() in options);
  if (stray) throw new InputError(`${stray.long} goes only with --capture.`);
  return loadResults(dirs);
}

async function writeFigure(path: string, svg: string): Promise<void> {
  await writeFile(path, svg).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(
      `--figure: cannot write ${path}: ${code === 'ENOENT' ? 'there is no such folder' : code}.`,
    );
  });
  console.error(`Wrote ${path}`);
}

function print(
  shown: Results,
  all: Results,
  view: View,
  { format, full, by, metric, classes }: Options,
): void {
  const terminal = standardOutput();
  if (format === 'text' && (full || !(by || metric || classes))) {
    const blocks = reportBlocks(shown, all.runs, full || !view.merge ? view : undefined);
    process.stdout.write(toText(blocks, { ...terminal, width: terminal.width ?? PAGE_WIDTH }));
    return;
  }
  process.stdout.write(
    FORMATS[format](tableBlocks(shown, { ...view, sections: format === 'text' }), terminal),
  );
  // CSV has no place for the caveats.
  if (format === 'csv')
    process.stderr.write(toText([...publicationBlocks(shown), ...tableNoteBlocks(shown)], { color: false }));
}

async function report(dirs: string[], options: Options): Promise<void> {
  const { figure, metric: wanted = 'summary' } = options;
  if (figure !== undefined && !/\.svg$/i.test(figure))
    throw new InputError(
      `--figure writes SVG, so its file must end in .svg, which ${JSON.stringify(figure)} does not.`,
    );
  if (options.out !== undefined) checkOut(options.out, dirs, Object.keys(REPORT_FILES));
  const results = await load(dirs, options);
  const foreign = options.capture !== undefined;
  const shown = selectRuns(results, foreign ? { resolver: options.resolver } : options);
  const metric = figure && wanted === 'timeline' ? wanted : findMetric(shown.runs, wanted);
  // A capture from elsewhere gets a row for each address, so its table is printed and never merged.
  const view = { ...options, metric, merge: options.merge && !foreign };
  const svg = figure && drawFigure(shown, view);
  const out = options.out ?? (dirs.length === 1 && !figure ? dirs[0] : undefined);
  if (options.out !== undefined) await checkNothingIsLost(options.out, results);
  if (out !== undefined && isReadFromMetrics(results, out))
    console.error(
      `${out} has only its metrics, so it is left as it is. Use --out to write a report elsewhere.`,
    );
  else if (out !== undefined) await write(results, out, out === options.out);
  if (figure && svg) await writeFigure(figure, svg);
  else print(shown, results, view, options);
}

export function register(program: Command): void {
  const command = program
    .command('report')
    .summary('sum up results folders, or print their tables')
    .description(
      'Prints a summary of results folders, worked out from their captures, or from their metrics if they have no captures. With one folder, or with --out, it also writes the report files. Those always hold all results: the other flags change only what is printed.',
    )
    .argument('[dir...]', 'results folders; several are merged');
  addFilterFlags(command)
    .addOption(fullOption())
    .addOption(
      new Option('--format <format>', 'the format of what is printed; all but text print the tables')
        .choices(Object.keys(FORMATS))
        .default('text'),
    )
    .addOption(
      new Option('--by <kind>', 'print a table for each server, scheme or resolver').choices(
        Object.keys(KINDS),
      ),
    )
    .option('--metric <field>', 'print tables of this: summary, outcome, all, or a field of metrics.json')
    .option('--classes', 'show counts as ranges, such as <20, so that more rows and columns merge')
    .option('--no-merge', 'do not merge rows or columns that are equal')
    .option(
      '--figure <file.svg>',
      'print nothing, and draw the outcomes or the --metric, which may also be "timeline"',
    )
    .option('--out <dir>', 'where to write the report files')
    .optionsGroup('For a capture that rootlab did not make:')
    .option(
      '--capture <file>',
      'analyse priming in this capture, in place of results folders; needs one --scheme',
    );
  for (const flag of CAPTURE_FLAGS) command.addOption(flag);
  command
    .addHelpText(
      'after',
      `
Examples:
  rootlab report results/default
  rootlab report results/default --by scheme --scheme 5.3 --metric addressQueries --classes
  rootlab report results/default --metric tcpBytes --figure tcp.svg
  rootlab report shard-1 shard-2 --out merged
  rootlab report --capture start-up.pcap --scheme 5.1 --test example.com/A`,
    )
    .action(report);
}
