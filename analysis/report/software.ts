import { compareNaturally, groupBy, groupsOf, unique } from '../../common/collections.ts';
import { analyzerOf } from '../analyzers.ts';
import type { Run } from '../results/row.ts';
import { showValue } from '../tables/measures.ts';
import { asBlocks, type Block, plainTable } from '../tables/table.ts';
import { departureBlocks } from './departures.ts';

function serverLines(runs: Run[]): string[][] {
  const lines = unique(runs.map(({ cell }) => cell)).flatMap(({ server }) =>
    server.setups.map((setup) => [
      server.kind === 'system' ? `${server.id}: ${setup.id}` : setup.id,
      server.kind === 'system' ? (setup.letters?.join(' ') ?? '') : '',
      setup.group ?? '',
      setup.build ?? '',
      setup.surveyed ?? '',
      [
        setup.standIn && 'arbitrary stand-in',
        setup.simulated && 'simulated',
        setup.confidential && 'confidential',
      ]
        .filter(Boolean)
        .join(', '),
    ]),
  );
  return groupsOf(lines, (line) => line)
    .map(([line]) => line)
    .sort((a, b) => compareNaturally(a.join(), b.join()));
}

export function softwareBlocks(runs: Run[]): Block[] {
  if (runs.every(({ row }) => analyzerOf(row.experiment).foreign)) return [];
  const resolvers = [...groupBy(runs, ({ place }) => place.resolver)]
    .sort(([a], [b]) => compareNaturally(a, b))
    .map(([label, [{ resolver }]]) => [label, resolver.version, resolver.origin]);
  const values = (field: string) => unique(runs.map(({ row }) => showValue(row[field]))).join(', ');
  return [
    { kind: 'heading', text: 'What ran' },
    {
      kind: 'paragraph',
      text: `Back end: ${values('backend')}. Root zone: ${values('rootZone')}. Wait, in seconds: ${values('wait')}. Config: ${values('config')}.`,
    },
    ...asBlocks([
      plainTable('Resolvers', ['resolver', 'version', 'from'], resolvers),
      plainTable(
        'Root servers',
        ['set-up', 'letters', 'group', 'build that ran', 'surveyed', 'note'],
        serverLines(runs),
      ),
    ]),
    ...departureBlocks(runs),
  ];
}
