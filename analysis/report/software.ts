import { compareNaturally, unique, uniqueBy } from '../../common/collections.ts';
import { analyzerOf } from '../analyzers.ts';
import type { Run } from '../results/row.ts';
import { valuesOf } from '../tables/cube.ts';
import { showValue } from '../tables/measures.ts';
import { asBlocks, type Block, plainTable } from '../tables/table.ts';
import { departureBlocks } from './departures.ts';

const SERVER_COLUMNS = ['set-up', 'letters', 'group', 'build that ran', 'surveyed', 'note'];
const NOTES = { standIn: 'arbitrary stand-in', simulated: 'simulated', confidential: 'confidential' };

function serverLines(runs: Run[]): string[][] {
  const lines = unique(runs.map(({ cell }) => cell)).flatMap(({ server }) =>
    server.setups.map((setup) => [
      server.kind === 'system' ? `${server.id}: ${setup.id}` : setup.id,
      server.kind === 'system' ? (setup.letters?.join(' ') ?? '') : '',
      setup.group ?? '',
      setup.build ?? '',
      setup.surveyed ?? '',
      Object.entries(NOTES)
        .flatMap(([flag, note]) => (setup[flag as keyof typeof NOTES] ? note : []))
        .join(', '),
    ]),
  );
  return uniqueBy(lines, (line) => line).sort((a, b) => compareNaturally(a.join(), b.join()));
}

export function softwareBlocks(runs: Run[]): Block[] {
  if (runs.every(({ row }) => analyzerOf(row.experiment).foreign)) return [];
  const resolvers = valuesOf(runs, 'resolver').map(({ place, resolver: { version, origin } }) => [
    place.resolver,
    version,
    origin,
  ]);
  const values = (field: string) => unique(runs.map(({ row }) => showValue(row[field]))).join(', ');
  return [
    { kind: 'heading', text: 'What ran' },
    {
      kind: 'paragraph',
      text: `Back end: ${values('backend')}. Root zone: ${values('rootZone')}. Wait, in seconds: ${values('wait')}. Config: ${values('config')}.`,
    },
    ...asBlocks([
      plainTable('Resolvers', ['resolver', 'version', 'from'], resolvers),
      plainTable('Root servers', SERVER_COLUMNS, serverLines(runs)),
    ]),
    ...departureBlocks(runs),
  ];
}
