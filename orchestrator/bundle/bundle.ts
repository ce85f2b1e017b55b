// A bundle is a results folder for one resolver, with a README and all the files that it takes to run it again.

import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import { analyzerOf } from '../../analysis/analyzers.ts';
import { copyPath } from '../../analysis/expectations/details.ts';
import { writeReports } from '../../analysis/report/write.ts';
import { loadResults } from '../../analysis/results/load.ts';
import type { Run } from '../../analysis/results/row.ts';
import { unique, uniqueBy } from '../../common/collections.ts';
import { withTempDir } from '../../common/files.ts';
import { InputError } from '../../common/input-error.ts';
import { warn } from '../../common/warn.ts';
import { cachePath, LAB_DIR, packagePath } from '../paths.ts';
import { STUDY_FILE } from '../sweep/study-record.ts';
import { copyCell, listFiles } from './cell.ts';
import { BundleInputs } from './inputs.ts';
import { renderReadme } from './readme.ts';

/** Logs, configs and errors name folders of this machine. This takes those out of every text file of the cells. */
function hideFolders(cells: string, folders: string[]): void {
  const alternatives = unique(folders)
    .filter((folder) => folder.length > 1)
    .sort((a, b) => b.length - a.length)
    .map((folder) => Buffer.from(folder).toString('latin1').replace(/\W/g, '\\$&'));
  const pattern = new RegExp(`(?<![\\w.+})-])(${alternatives.join('|')})(?!\\.?[\\w-])`, 'g');
  for (const name of listFiles(cells).filter((one) => !/\/(zones\/|capture\.pcap$)/.test(one))) {
    const text = readFileSync(join(cells, name), 'latin1');
    const hidden = text.replace(pattern, (folder) => (folder === LAB_DIR ? '$LAB' : '...'));
    if (hidden === text || text.includes('\0')) continue;
    if (basename(name) === STUDY_FILE)
      warn(`A build's settings name a folder of this machine, which is now "...". Use its "files" for that.`);
    writeFileSync(join(cells, name), hidden, 'latin1');
  }
}

const listOutcomes = (runs: Run[]) =>
  runs
    .map(({ cell, row }) => [
      cell.id,
      row.variant,
      row.status === 'ok' && analyzerOf(row.experiment).outcome(row),
    ])
    .sort()
    .join('\n');

async function fill(top: string, runs: Run[], inputs: BundleInputs): Promise<void> {
  for (const run of uniqueBy(runs, ({ cell }) => cell.id)) {
    const { dir, cell, resolver } = run;
    const file = cell.options?.edition && copyPath(cell.experiment, cell.options.edition);
    if (file?.split('/').includes('..')) throw new InputError(`The cell.json of ${cell.id} is damaged.`);
    if (file && !existsSync(join(top, file))) {
      if (!existsSync(join(dir, file)))
        throw new InputError(`${dir} lacks ${file}. Run the experiment to its end first.`);
      cpSync(join(dir, dirname(file)), join(top, dirname(file)), { recursive: true });
      inputs.placeExperiment(join(top, file), cell);
    }
    await copyCell(run, top);
    inputs.placeStudy(join(top, 'cells', cell.id, STUDY_FILE), cell, resolver.id);
  }
  const files = [...inputs.copied.keys(), ...runs.flatMap(({ cell }) => cell.inputs?.file ?? [])];
  hideFolders(join(top, 'cells'), [
    ...[LAB_DIR, homedir(), process.cwd(), cachePath(), packagePath(), dirname(process.execPath)],
    ...[...files, ...inputs.lacking.keys()].map((path) => dirname(path)),
    ...runs.flatMap(({ dir, resolver: { origin } }) => [
      resolve(dir),
      origin.startsWith('/') ? dirname(origin) : '',
    ]),
  ]);
  const results = await loadResults([top]);
  if (listOutcomes(results.runs) !== listOutcomes(runs))
    throw new InputError(
      "These results rest on more than the resolver's own packets, so a bundle cannot show them.",
    );
  await writeReports(results, top);
  writeFileSync(join(top, 'README.md'), renderReadme(results, [...inputs.lacking.values()]));
}

/** Writes the runs of one resolver as a compressed tar file, which appears whole or not at all. */
export function writeBundle(runs: Run[], out: string, withQueries?: boolean): Promise<BundleInputs> {
  const name = basename(out).replace(/\.(tar\.gz|tgz)$/, '');
  mkdirSync(dirname(out), { recursive: true });
  return withTempDir(join(dirname(resolve(out)), '.rootlab-draft-'), async (work) => {
    const inputs = new BundleInputs(join(work, name), withQueries);
    await fill(join(work, name), runs, inputs);
    const anonymous = ['--owner=0', '--group=0', '--numeric-owner', '--sort=name'];
    await execa('tar', ['-czf', `./${name}.tar.gz`, ...anonymous, '--', name], { cwd: work });
    renameSync(join(work, `${name}.tar.gz`), out);
    return inputs;
  });
}
