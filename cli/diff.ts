import { resolve } from 'node:path';
import type { Command } from 'commander';
import { diffBlocks } from '../analysis/diff/describe.ts';
import { compare } from '../analysis/diff/pairs.ts';
import { standardOutput } from '../analysis/report/formats.ts';
import { listBlock, publicationBlocks } from '../analysis/report/notes.ts';
import { loadResults } from '../analysis/results/load.ts';
import { type Filters, selectRuns } from '../analysis/results/select.ts';
import { toText } from '../analysis/tables/text.ts';
import { InputError } from '../common/input-error.ts';
import { addFilterFlags, listOption } from './report-flags.ts';

async function diff(
  oldDir: string,
  other: string | undefined,
  options: Filters & { pair?: string },
): Promise<void> {
  if (other === undefined && options.pair === undefined)
    throw new InputError('Name a second results folder, or compare two cases or builds with --pair OLD=NEW.');
  const newDir = other ?? oldDir;
  const before = await loadResults([oldDir]);
  const after = resolve(oldDir) === resolve(newDir) ? before : await loadResults([newDir]);
  const both = selectRuns({ ...after, runs: [...before.runs, ...after.runs] }, options);
  const chosen = new Set(both.runs);
  const [olds, news] = [
    before.runs.filter((run) => chosen.has(run)),
    after.runs.filter((run) => chosen.has(run)),
  ];
  const comparison = compare(olds, news, options.pair?.split(',') ?? []);
  const warnings = [
    ...before.warnings.map((text) => `OLD: ${text}`),
    ...after.warnings.map((text) => `NEW: ${text}`),
  ];
  const blocks = [...publicationBlocks(both), ...listBlock('Warnings', warnings), ...diffBlocks(comparison)];
  // Each change stays on one line, for grep.
  process.stdout.write(toText(blocks, { ...standardOutput(), wrap: false }));
  if (comparison.matches.every(({ change }) => change === 'lab error')) {
    throw new InputError(`${oldDir} and ${newDir} have no findings in common to compare.`);
  }
  if (comparison.matches.some(({ change }) => change === 'worse')) process.exitCode = 1;
}

export function register(program: Command): void {
  const command = program
    .command('diff')
    .summary('show the outcomes that changed between two results folders, builds or cases')
    .description(
      'Shows the outcomes that changed, and exits 1 if any got worse. A resolver that stops resolving always counts as worse. Query counts, lab errors and differences that chance can explain do not count as changes.',
    )
    .argument('<old>', 'the results folder to compare with')
    .argument('[new]', 'the newer results folder; with --pair it may be left out')
    .addOption(
      listOption(
        '--pair <old=new>',
        'compare only these two resolvers, servers, schemes or cases; may be repeated',
      ),
    );
  addFilterFlags(command)
    .addHelpText(
      'after',
      `
Examples:
  rootlab diff results/reference results/default
  rootlab diff results/default --pair 'pdns-recursor-4.4*=pdns-recursor-4.8*'
  rootlab diff results/ksk-rollover --pair managed=static`,
    )
    .action(diff);
}
