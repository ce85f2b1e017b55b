import { type Some, unique } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { measureOf } from '../analyzers.ts';
import { listBlock } from '../report/notes.ts';
import type { Run } from '../results/row.ts';
import { inContext } from '../tables/cube.ts';
import { groupOutcomes, groupRepeats } from '../tables/pool.ts';
import type { Block } from '../tables/table.ts';
import { type Comparison, type Sides, settingsOf } from './compare.ts';
import type { Change } from './judge.ts';
import type { Match } from './pairs.ts';

/** With fewer repeats on a side, the test can show little but a total reversal. */
const FEW = 8;

const CHANGES: Change[] = ['worse', 'better', 'different'];
const TITLES: Partial<Record<Change, string>> = {
  worse: 'Worse',
  better: 'Better',
  different: 'Different, but neither better nor worse',
  'within chance': 'Not counted, since chance can explain it',
  'lab error': 'Not compared, since the lab failed',
};

const either = (old: string, now: string) => (old === now ? old : `${old} -> ${now}`);

function nameMatch({ before, after }: Match): string {
  const [old, now] = [before[0].place, after[0].place];
  const parts = [
    either(old.resolver, now.resolver),
    either(old.case, now.case),
    `scheme ${either(old.scheme, now.scheme)}`,
    `server ${either(old.server, now.server)}`,
  ];
  return inContext(parts.filter(Boolean).join(', '), now.context);
}

const outcomesOf = (runs: Some<Run>) => groupOutcomes(runs, measureOf(runs[0].row.experiment, 'outcome'));

/** Names each outcome of a side, the worst first, and with repeats how often it came. */
function describeSide(runs: Some<Run>): string {
  const outcomes = outcomesOf(runs);
  const measure = measureOf(runs[0].row.experiment, 'outcome');
  const found = outcomes.flat().length;
  const share = (same: Run[]) => (runs.length > 1 ? ` (${same.length} of ${found})` : '');
  return outcomes.map((same) => measure.outcome(same[0].row) + share(same)).join('; ') || 'lab error';
}

function describeMatch(match: Match): string {
  const cause = outcomesOf(match.after)[0]?.find(({ row }) => row.cause)?.row.cause;
  const change = `${describeSide(match.before)} -> ${describeSide(match.after)}`;
  return `${nameMatch(match)}: ${change}.${cause ? ` Cause: ${cause}.` : ''}`;
}

/** Names what the other side lacks altogether, where there is such a thing. */
function describeRest(runs: Run[], matches: Match[], side: keyof Sides): string[] {
  if (runs.length === 0) return [];
  const absent = (['scheme', 'server', 'resolver', 'context'] as const).flatMap((axis) => {
    const known = new Set(matches.map((match) => match[side][0].place[axis]));
    return unique(runs.map(({ place }) => place[axis])).filter((value) => value && !known.has(value));
  });
  const among = absent.length > 0 ? `, with ${absent.join('; ')}` : '';
  return [
    `${count(groupRepeats(runs).length, 'combination')} only in ${side === 'before' ? 'OLD' : 'NEW'}${among}.`,
  ];
}

function listNotes({ matches, onlyBefore, onlyAfter }: Comparison<Match>): string[] {
  const settings = matches.flatMap(({ before, after }) => {
    const now = settingsOf(after[0]);
    return settingsOf(before[0]).flatMap((old, index) =>
      old === now[index] ? [] : `Compared across ${old} -> ${now[index]}.`,
    );
  });
  const few = matches.some(
    ({ change, unproven, before, after }) =>
      unproven || (change === 'within chance' && Math.min(before.length, after.length) < FEW),
  );
  return [
    ...describeRest(onlyBefore, matches, 'before'),
    ...describeRest(onlyAfter, matches, 'after'),
    ...(onlyBefore.length > 0 && onlyAfter.length > 0
      ? ['`--pair OLD=NEW` compares two different ids.']
      : []),
    ...unique(settings),
    ...unique(matches.flatMap(({ note }) => note ?? [])),
    ...(few
      ? ['So few runs cannot rule out chance, and can miss a change: run both sides with `--repeat 16`.']
      : []),
  ];
}

export function diffBlocks(comparison: Comparison<Match>): Block[] {
  const having = (change: string) => comparison.matches.filter((match) => match.change === change);
  const compared = count(comparison.matches.length - having('lab error').length, 'combination');
  const counts = CHANGES.flatMap((change) =>
    having(change).length > 0 ? `${having(change).length} ${change}` : [],
  );
  const chance = having('within chance').length;
  const rest = chance > 0 ? ` Chance can explain the difference in ${count(chance, 'combination')}.` : '';
  const unchanged = chance > 0 ? 'no outcome changed beyond chance' : 'no outcome changed';
  return [
    ...Object.entries(TITLES).flatMap(([change, title]) =>
      listBlock(title, having(change).map(describeMatch)),
    ),
    ...listBlock('Notes', listNotes(comparison)),
    { kind: 'paragraph', text: `${compared} compared: ${counts.join(', ') || unchanged}.${rest}` },
  ];
}
