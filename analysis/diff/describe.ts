import { listBlock } from '../report/notes.ts';
import { unique } from '../results/collections.ts';
import type { Run } from '../results/row.ts';
import { inContext } from '../tables/cube.ts';
import { groupRepeats } from '../tables/pool.ts';
import { type Block, count, spellMark } from '../tables/table.ts';
import { type Change, type Comparison, type Match, type Side, settingsOf } from './compare.ts';

const CHANGES: Change[] = ['worse', 'better', 'different'];
const TITLES: Partial<Record<Change, string>> = {
  worse: 'Worse',
  better: 'Better',
  different: 'Different, but neither better nor worse',
  'now unstable': 'The same in most repeats, but now unstable',
  'unstable in both': 'Unstable in both, so not counted',
  'lab error': 'Not compared, since the lab failed',
};

const either = (old: string, now: string) => (old === now ? old : `${old} -> ${now}`);

function nameMatch({ before, after }: Match): string {
  const [old, now] = [before.runs[0].place, after.runs[0].place];
  const parts = [
    either(old.resolver, now.resolver),
    now.case,
    `scheme ${either(old.scheme, now.scheme)}`,
    `server ${either(old.server, now.server)}`,
  ];
  return inContext(parts.filter(Boolean).join(', '), now.context);
}

function describeMatch(match: Match): string {
  const say = ({ mark }: Side) => spellMark({ ...mark, tone: 'neutral', tcp: false });
  const { cause } = match.after;
  return `${nameMatch(match)}: ${say(match.before)} -> ${say(match.after)}.${cause ? ` Cause: ${cause}.` : ''}`;
}

/** Names what the other side lacks altogether, where there is such a thing. */
function describeRest(runs: Run[], compared: Side[], side: string): string[] {
  if (runs.length === 0) return [];
  const strangers = (['scheme', 'server', 'resolver', 'context'] as const).flatMap((axis) => {
    const known = new Set(compared.map(({ runs }) => runs[0].place[axis]));
    return unique(runs.map(({ place }) => place[axis])).filter((value) => value && !known.has(value));
  });
  const among = strangers.length > 0 ? `, with ${strangers.join('; ')}` : '';
  return [`${count(groupRepeats(runs).length, 'combination')} only in ${side}${among}.`];
}

function listNotes({ matches, onlyBefore, onlyAfter }: Comparison): string[] {
  const settings = matches.flatMap(({ before, after }) => {
    const now = settingsOf(after.runs[0]);
    return settingsOf(before.runs[0]).flatMap((old, index) =>
      old === now[index] ? [] : `Compared across ${old} -> ${now[index]}.`,
    );
  });
  const single = matches.some(
    ({ change, before, after }) =>
      CHANGES.includes(change) && Math.min(before.mark.repeats, after.mark.repeats) === 1,
  );
  return [
    ...describeRest(
      onlyBefore,
      matches.map(({ before }) => before),
      'OLD',
    ),
    ...describeRest(
      onlyAfter,
      matches.map(({ after }) => after),
      'NEW',
    ),
    ...(onlyBefore.length > 0 && onlyAfter.length > 0
      ? ['`--pair OLD=NEW` compares two different ids.']
      : []),
    ...unique(settings),
    ...(single ? ['One run cannot tell a change from chance: `--repeat 3` can.'] : []),
  ];
}

export function diffBlocks(comparison: Comparison): Block[] {
  const having = (change: string) => comparison.matches.filter((match) => match.change === change);
  const compared = count(comparison.matches.length - having('lab error').length, 'combination');
  const counts = CHANGES.flatMap((change) =>
    having(change).length > 0 ? `${having(change).length} ${change}` : [],
  );
  return [
    ...Object.entries(TITLES).flatMap(([change, title]) =>
      listBlock(title, having(change).map(describeMatch)),
    ),
    ...listBlock('Notes', listNotes(comparison)),
    { kind: 'paragraph', text: `${compared} compared: ${counts.join(', ') || 'no outcome changed'}.` },
  ];
}
