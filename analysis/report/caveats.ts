import { groupBy, groupsOf, unique } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { analyzerOf } from '../analyzers.ts';
import type { Results, Run } from '../results/row.ts';
import type { Block } from '../tables/table.ts';
import { describeConfigs } from './departures.ts';
import { describePlace, listBlock } from './notes.ts';

function listErrors(runs: Run[]): string[] {
  const failed = runs.filter(({ row }) => row.status === 'error');
  return groupsOf(failed, ({ cell, row }) => [cell.id, row.error]).map((same) => {
    const [first] = same;
    const everyone = same.length > 1 && same.length === first.cell.resolvers.length;
    const who = everyone ? 'all resolvers' : same.map(({ place }) => place.resolver).join(', ');
    return `${describePlace(first)}, repeat ${first.row.repeat}, ${who}: ${first.row.error}`;
  });
}

function listNotes(runs: Run[]): string[] {
  const cells = unique(runs.map(({ cell }) => cell));
  const marked = (mark: 'standIn' | 'simulated') => {
    const setups = cells.flatMap(({ server }) =>
      server.setups.filter((setup) => setup[mark]).map((setup) => ({ setup, server })),
    );
    return [...groupBy(setups, ({ server }) => (server.kind === 'system' ? ` in ${server.id}` : ''))]
      .map(([where, within]) => unique(within.map(({ setup }) => setup.id)).join(', ') + where)
      .join('; ');
  };
  const [standIns, simulated] = [marked('standIn'), marked('simulated')];
  const limited = runs.filter(({ row }) => row.captureLimited).length;
  return [
    ...describeConfigs(runs),
    runs.some(({ metricsOnly }) => metricsOnly)
      ? 'Rows that come from metrics alone have no traces, no load on the root, and no details of their servers.'
      : '',
    ...[...groupBy(runs, ({ row }) => row.experiment)].flatMap(
      ([experiment, own]) => analyzerOf(experiment).notes?.(own) ?? [],
    ),
    standIns && `Stand-ins, chosen arbitrarily for letters whose set-up is not public: ${standIns}.`,
    simulated && `Simulated servers, whose priming responses are rebuilt by rules: ${simulated}.`,
    limited > 0
      ? `${count(limited, 'run')} hit the capture's size limit: those counts are lower bounds.`
      : '',
    ...unique(cells.flatMap(({ notes }) => notes)),
  ].filter(Boolean);
}

/** What a reader must know before trusting the tables. */
export const noteBlocks = ({ runs, missing, warnings }: Results, most?: number): Block[] => [
  ...listBlock('Lab errors, which are no findings', listErrors(runs), most),
  ...listBlock(`Missing: ${count(missing.length, 'cell')} that no folder holds`, missing, most),
  ...listBlock('Warnings', warnings, most),
  ...listBlock('Notes', listNotes(runs)),
];
