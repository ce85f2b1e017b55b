import type { Summary } from '../../../analysis/analyzer.ts';
import type { Run } from '../../../analysis/results/row.ts';
import {
  describeConfidence,
  isTooFew,
  joinWithAnd,
  least,
  spellRange,
} from '../../../analysis/summary/wording.ts';
import { countValues, groupByAxis } from '../../../analysis/tables/cube.ts';
import type { Block } from '../../../analysis/tables/table.ts';
import { compareNaturally, groupBy, groupsOf, type Some, unique } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { BASELINE, findBaseline, findPairs, firstsOf, keyOf, type Pair } from '../verdict/pairs.ts';
import { lostAnswer } from './compare.ts';
import { nameProduct } from './names.ts';
import { judgeScheme, type SchemeResult } from './scheme.ts';

/** Schemes with the same result share a line. The first table has given their names. */
const mergeLines = (results: SchemeResult[]) =>
  groupsOf(results, ({ line }) => ({ ...line, subject: '', about: '' })).map((same) => ({
    ...same[0].line,
    subject: same.map(({ line }) => line.subject).join(', '),
    about: undefined,
  }));

/** A comparison covers one set of conditions. */
interface Comparison {
  context: string;
  runs: Run[];
  results: SchemeResult[];
  /** Every resolver and server also has a result under 5.1. */
  hasToday: boolean;
}

const productOf = ({ runs }: Pair) => nameProduct(runs[0]);
const brokenIn = ({ results }: Comparison) => results.flatMap(({ broken }) => broken);
const serversOf = (runs: Run[]) => unique(runs.map(({ place }) => place.server));

/** Gives a sentence for each program that breaks, with what limits the claim. */
function describeBroken(comparison: Comparison): string[] {
  const sentences = [...groupBy(brokenIn(comparison), productOf)].map(([product, pairs]) => {
    const own = firstsOf(pairs);
    const schemes = joinWithAnd(unique(own.map(({ place }) => place.scheme)).sort(compareNaturally));
    const often = pairs.every(({ runs }) => runs.every(lostAnswer)) ? '' : ' sometimes';
    const unreal = own.every(
      ({ row, cell }) => cell.server.kind === 'setup' && (row.simulated || row.standIn),
    );
    const some = serversOf(own).length < serversOf(comparison.runs).length ? ', with some servers' : '';
    const verb = comparison.hasToday ? 'breaks' : 'fails';
    return `${product}${often} ${verb} under ${schemes}${unreal ? ', with simulated or stand-in servers' : some}.`;
  });
  return sentences.sort();
}

/** A scheme is cleared only if it is so under every set of conditions. Who breaks is said of the first set. */
function answer([first, ...others]: Some<Comparison>, tooFew: boolean): string {
  const all = [first, ...others];
  const results = all
    .flatMap((comparison) => comparison.results)
    .filter(({ line }) => line.subject !== BASELINE);
  if (results.length === 0) return `Only today's scheme, ${BASELINE}, is shown here.`;
  const schemes = [...groupBy(results, ({ line }) => line.subject)];
  const kindOf = (own: SchemeResult[]) => {
    if (own.every(({ clear }) => clear))
      return all.every(({ hasToday }) => hasToday) ? 'No worse than today' : 'No new failure';
    if (own.every(({ hintsOnly }) => hintsOnly))
      return 'No new failure, but some resolvers keep old addresses';
    return own.some(({ broken }) => broken.length > 0) ? '' : 'Unclear';
  };
  const resolvers = unique(all.flatMap(({ runs }) => runs.map(({ place }) => place.resolver)));
  const tested = ` (${count(resolvers.length, 'resolver')} tested)`;
  const lists = [...groupBy(schemes, ([, own]) => kindOf(own))]
    .filter(([kind]) => kind)
    .sort(([a], [b]) => Number(b === 'No worse than today') - Number(a === 'No worse than today'))
    .map(
      ([kind, same], at) =>
        `${kind}${at === 0 && kind !== 'Unclear' ? tested : ''}: ${joinWithAnd(same.map(([id]) => id))}.`,
    );
  const broken = describeBroken(first);
  const claimOf = (pair: Pair) => `${productOf(pair)} ${pair.runs[0].place.scheme}`;
  const known = new Set(brokenIn(first).map(claimOf));
  const unnamed = others.flatMap(brokenIn).filter((pair) => !known.has(claimOf(pair)));
  const more = unique(unnamed.map(productOf));
  return [
    ...lists,
    tooFew && lists.length > 0 && 'There were too few starts to call a scheme safe.',
    others.length > 0 && broken.length > 0 && `With ${first.context || 'the default conditions'}:`,
    ...broken,
    more.length > 0 && `Other conditions bring more failures, of ${joinWithAnd(more.sort())}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function describeMethod(runs: Run[], sizes: number[]): string {
  const resolvers = countValues(runs, 'resolver');
  const servers = serversOf(runs);
  const products = joinWithAnd(unique(runs.map(nameProduct)));
  const times = sizes.every((size) => size === 1) ? 'once' : `${spellRange(sizes)} times`;
  const root =
    servers.length > 1
      ? `with each of ${servers.length} root server set-ups`
      : `with root server ${servers[0]}`;
  const isSystem = servers.length === 1 && runs[0]?.row.server === 'current';
  return `In a lab, ${count(resolvers, 'release')} of ${products} started ${times} per scheme${isSystem ? '' : ` ${root}`}. A start failed if it got either of two look-ups wrong, and recovered if the second was right.`;
}

/** Says of each scheme whether it is no worse than today or whom it breaks. */
export function summarizeSweep(runs: Run[], all: Run[]): Summary {
  const tables: Comparison[] = [...groupBy(runs, ({ place }) => place.context)].map(([context, peers]) => {
    const today = findBaseline(all, context);
    const results = groupByAxis(peers, 'scheme').map(([, own]) => judgeScheme(own, peers, today));
    const hasToday = findPairs(peers).every((pair) => today.has(keyOf(pair)));
    return { context, runs: peers, results, hasToday };
  });
  const body = tables.map(({ context, results }, index): Block => {
    const title = context ? `With ${context}` : tables.length > 1 ? 'With the default conditions' : '';
    if (index > 0) return { kind: 'verdicts', title, columns: [], lines: mergeLines(results) };
    const columns = ['Scheme', "Server A's name (its zone)", 'Result'];
    return { kind: 'verdicts', title, columns, lines: results.map(({ line }) => line) };
  });
  const sizes = findPairs(runs).map((pair) => pair.runs.length);
  const uncompared = tables.filter(({ hasToday }) => !hasToday);
  return {
    title: 'Would new names for the root servers break DNS resolvers?',
    answer: answer(tables as Some<Comparison>, isTooFew(least(sizes))),
    body,
    notes: [
      describeMethod(runs, sizes),
      describeConfidence(sizes, 'start'),
      uncompared.length > 0 &&
        `Today's scheme, ${BASELINE}, has no results${all.some(({ place }) => place.scheme === BASELINE) ? ' for some of these' : ''}, so a failure may not be due to the new names.`,
    ].filter((note) => note !== false),
  };
}
