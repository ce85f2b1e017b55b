import { analyzerOf } from '../../analysis/analyzers.ts';
import { copyPath } from '../../analysis/expectations/details.ts';
import { renderSummary } from '../../analysis/report/terminal.ts';
import type { Results, Run } from '../../analysis/results/row.ts';
import { isFailure, oneLine } from '../../analysis/tables/table.ts';
import { groupsOf, type Some, unique } from '../../common/collections.ts';
import { quoteAll } from '../../common/shell-quote.ts';

export const hasFailed = ({ row }: Run): boolean =>
  row.status === 'error' || isFailure(analyzerOf(row.experiment).grade(row));

/** Gives the command that repeats the runs of one setting. The study file of its last repeat asks for them all. */
function commandOf(runs: Some<Run>): string {
  const { cell } = runs.reduce((last, run) => (run.cell.repeat > last.cell.repeat ? run : last));
  const { edition, ...options } = cell.options ?? {};
  const study = `cells/${cell.id}/study.yaml`;
  const flags = Object.entries({ case: cell.case, ...options }).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, value],
  );
  const checks = unique(runs.flatMap(({ row }) => row.variant ?? []));
  const special: Record<string, string[]> = {
    priming: ['sweep', study],
    check: ['check', study, '--strict', ...(checks.length > 0 ? ['--check', checks.join(',')] : [])],
  };
  const experiment = edition ? copyPath(cell.experiment, edition) : cell.experiment;
  const words = special[cell.experiment] ?? ['experiment', experiment, study, ...flags];
  return `rootlab ${quoteAll([...words, ...(cell.debug ? ['--debug'] : []), '--out', 'again'])}`;
}

const indent = (lines: string[]) => lines.map((line) => `    ${line}`.trimEnd()).join('\n');

/** `lacking` has the paths at which the reader must put a build. */
export function renderReadme(results: Results, lacking: string[]): string {
  const [{ resolver, cell }] = results.runs as Some<Run>;
  const settings = groupsOf(results.runs, (run) => run.cell.setting);
  const failing = settings.filter((runs) => runs.some(hasFailed));
  const commands = (title: string, some: Some<Run>[]) =>
    some.length > 0 ? [title, indent(some.map((runs) => oneLine(commandOf(runs))))] : [];
  const servers = unique(
    results.runs.flatMap((run) => run.cell.server.setups.flatMap(({ build }) => build ?? [])),
  );
  const paragraphs = [
    `# ${resolver.id} in rootlab`,
    `rootlab is a testbed that runs real DNS resolvers against a root of its own, in a sealed network. This bundle holds what rootlab ${cell.rootlab} saw of ${resolver.id} (${oneLine(resolver.origin)}), up to ${cell.finished.slice(0, 10)}. The root servers ran ${servers.join(', ')}.`,
    '## What happened',
    indent(renderSummary(results, { color: false }).trimEnd().split('\n')),
    '## Run it again',
    'Install rootlab on Linux, run `rootlab setup` once, and change to this folder. To test another release, add `--resolver` with an id from `rootlab list resolvers`. Your lab signs the zones with keys of its own.',
    ...lacking.map(
      (path) =>
        `The bundle does not hold the build. Put its install or its repository at \`${path}\`, or a link to it.`,
    ),
    ...commands('The failures came from:', failing),
    ...commands(
      'No failure came from:',
      settings.filter((runs) => !failing.includes(runs)),
    ),
    '## What is here',
    `| Path | What it holds |
|---|---|
| \`report.html\` | every result, with its DNS messages |
| \`experiments/\`, \`files/\` | the experiment file, and the files that it or a build names, if there are any |
| \`cells/*/capture.pcap\` | this resolver's packets |
| \`cells/*/zones/\` | the zones with their public keys, as they were served at the start and after each change |
| \`cells/*/configs/\`, \`logs/\` | each daemon's config and log. \`$LAB\` stands for the lab's folder, and \`...\` for one of the sender's |
| \`cells/*/written/\` | after a run with \`--debug\`, the files that the resolver wrote |`,
  ];
  return `${paragraphs.join('\n\n')}\n`;
}
