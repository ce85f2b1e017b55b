import type { Run } from '../../../analysis/results/row.ts';
import { percentInterval } from '../../../analysis/statistics/rate.ts';
import { groupRepeats } from '../../../analysis/tables/pool.ts';
import { groupsOf, sum, unique } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { primingFields } from '../columns.ts';
import { type Course, courseOf } from '../outcome.ts';
import { measure, type Pair } from './pairs.ts';

const WORST: [Course, string][] = [
  ['down', 'stayed down'],
  ['failed', 'failed the last one'],
  ['recovered', 'recovered'],
];

/** What runs without a failure rest on. The limit is that of the pair with the fewest. */
function describeSample(pairs: Pair[]): string {
  const sizes = pairs.map(({ runs }) => runs.length);
  const least = sizes.reduce((a, b) => Math.min(a, b));
  const axes = (['resolver', 'server'] as const).filter(
    (axis) => unique(pairs.map(({ runs }) => runs[0].place[axis])).length > 1,
  );
  const size = `${unique(sizes).length > 1 ? 'at least ' : ''}${count(least, 'cold start')}`;
  const [per, each] = axes.length > 0 ? [` per ${axes.join(' and ')}`, ' in any one of them'] : ['', ''];
  const [, missed] = percentInterval({ hits: 0, runs: least });
  return `in ${size}${per}, which could miss a failure rate of up to ${missed}%${each}`;
}

/** A resolver counts once, for its worst outcome in any repeat with any server. */
export function headline(pairs: Pair[], runs: Run[]): string {
  const resolvers = groupsOf(pairs, ({ runs }) => runs[0].place.resolver).map((own) => {
    const [worst] = own
      .map(({ runs }) => runs[0].row)
      .sort((a, b) => measure.severity(b) - measure.severity(a));
    const fields = primingFields(worst ?? own[0].runs[0].row);
    return { own, course: courseOf(fields), clean: own.every(({ failed }) => failed.length === 0) };
  });
  const all = resolvers.length;
  if (all === 0) return 'No finding: the lab failed.';
  const clean = resolvers.filter((resolver) => resolver.clean);
  const courses = WORST.map(([course, words]) => ({
    words,
    some: resolvers.filter((resolver) => resolver.course === course).length,
  })).filter(({ some }) => some > 0);
  const unresolved = sum(courses.map(({ some }) => some));
  const onHints = all - clean.length - unresolved;
  const share = (some: number) => `${some} of ${count(all, 'resolver')}`;
  const failures = [
    unresolved > 0 &&
      `${share(unresolved)} failed a test query (${courses.map(({ some, words }) => `${some} ${words}`).join(', ')})`,
    onHints > 0 &&
      `${unresolved > 0 ? `${onHints} more` : share(onHints)} resolved, but kept using ${onHints > 1 ? 'their' : 'its'} hints`,
  ].filter(Boolean);

  const cleanPairs = clean.flatMap(({ own }) => own);
  const worked = cleanPairs.every(({ runs }) => runs[0].row.primed !== null)
    ? 'primed and resolved'
    : 'resolved';
  const everyone = all === 1 ? 'The one resolver' : `All ${all} resolvers`;
  const others = `The other${clean.length > 1 ? ` ${clean.length}` : ''}`;
  const lost = groupRepeats(runs).length - pairs.length;
  return [
    failures.join('; '),
    clean.length > 0 && `${clean.length === all ? everyone : others} ${worked} ${describeSample(cleanPairs)}`,
    lost > 0 && `${count(lost, 'combination')} gave no finding, since the lab failed`,
  ]
    .flatMap((sentence) => (sentence ? `${sentence}.` : []))
    .join(' ');
}
