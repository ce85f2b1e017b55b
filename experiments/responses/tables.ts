import type { SetupRecord } from '../../analysis/results/cell.ts';
import { csvLines } from '../../analysis/tables/csv.ts';
import type { Block, Table } from '../../analysis/tables/table.ts';
import { groupsOf, unique } from '../../common/collections.ts';
import { type Answer, countAddresses, figuresOf, QUERIES } from './answers.ts';
import type { Group } from './groups.ts';
import { PROPERTIES } from './properties.ts';

/** An answer gets a star for each limit that it passes: no EDNS, the least IPv6 MTU and an Ethernet frame. */
const LIMITS = [512, 1232, 1500];

const LEGEND = [
  'Over UDP: bytes, then NS, A and AAAA records, each with its signatures after a slash. Over TCP: bytes and signatures.',
  `${LIMITS.map((limit, index) => `${'*'.repeat(index + 1)} over ${limit}`).join(', ')} bytes. TC: truncated.`,
  'Groups are found from equal answers, and named after the groups that their members had in the 2023 study.',
  '?: no answer under these schemes could show it.',
];

function formatAnswer(answer: Answer): string {
  const { size, signatures, query } = answer;
  const signed = (records: number, type: string) => {
    const own = signatures.filter((covered) => covered === type).length;
    return own > 0 ? `${records}/${own}` : records;
  };
  const udp = [
    signed(answer.names.length, 'NS'),
    signed(countAddresses(answer, 'A'), 'A'),
    signed(countAddresses(answer, 'AAAA'), 'AAAA'),
  ];
  const tcp = signatures.length > 0 ? [`/${signatures.length}`] : [];
  const stars = '*'.repeat(LIMITS.filter((limit) => size > limit).length);
  return [`${size}${stars}`, ...(query.transport === 'udp' ? udp : tcp), ...(answer.tc ? ['TC'] : [])].join(
    ' ',
  );
}

/** Schemes with equal answers share their rows, and so do the IP families. */
function answerRows(answers: Answer[]): Table['rows'] {
  const figuresKey = (some: Answer[]) => JSON.stringify(some.map(figuresOf));
  const byScheme = groupsOf(answers, ({ scheme }) => scheme.id);
  return groupsOf(byScheme, figuresKey).flatMap((schemes) => {
    const label = schemes.map(([{ scheme }]) => scheme.id).join(', ');
    const byFamily = groupsOf(schemes[0], ({ ip }) => ip);
    const families = groupsOf(byFamily, figuresKey);
    return families.map(([own]) => ({
      label: families.length > 1 ? `${label} IPv${own[0].ip}` : label,
      cells: own.map(formatAnswer),
    }));
  });
}

function describeServer({ id, build, simulated, standIn }: SetupRecord): string {
  const notes = [
    standIn && 'arbitrary stand-in',
    simulated ? `simulated in front of ${build}` : build,
  ].filter(Boolean);
  return notes.length > 0 ? `${id} (${notes.join(', ')})` : id;
}

function groupBlocks({ name, members }: Group): Block[] {
  const table = {
    title: `Group ${name}`,
    corner: 'scheme',
    columns: QUERIES.map(({ id }) => id),
    rows: answerRows(members[0].answers),
  };
  return [
    { kind: 'table', table },
    {
      kind: 'paragraph',
      text: `Given by ${members.map(({ server }) => describeServer(server)).join(', ')}.`,
    },
  ];
}

const VERDICTS = { true: 'yes', false: 'no', null: '?' };

function propertyTable(groups: Group[]): Table {
  const rows = Object.entries(PROPERTIES).map(([label, judge]) => ({
    label,
    cells: groups.map(({ members }) => {
      const [verdict = null, ...others] = unique(members.map(({ answers }) => judge(answers)));
      return others.length > 0 ? 'some' : VERDICTS[`${verdict}`];
    }),
  }));
  const columns = groups.map(({ name, members }) =>
    members.every(({ server }) => server.simulated) ? `${name} (sim.)` : name,
  );
  return { title: 'Properties', corner: 'group', columns, rows };
}

export const responseBlocks = (groups: Group[]): Block[] => [
  ...groups.flatMap(groupBlocks),
  { kind: 'table', table: propertyTable(groups) },
  { kind: 'list', items: LEGEND },
];

/** Gives a line for each answer of each server. */
export function responsesCsv(groups: Group[]): string {
  const lines = groups.flatMap(({ name, members }) =>
    members.flatMap(({ server, answers }) =>
      answers.map((answer) => ({
        server: server.id,
        group: name,
        scheme: answer.scheme.id,
        query: answer.query.id,
        ip: answer.ip,
        ...figuresOf(answer),
        simulated: Number(server.simulated ?? false),
        standIn: Number(server.standIn ?? false),
      })),
    ),
  );
  return csvLines([Object.keys(lines[0] ?? {}), ...lines.map(Object.values)]);
}
