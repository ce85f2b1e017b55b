import type { Summary } from '../../../analysis/analyzer.ts';
import type { Run } from '../../../analysis/results/row.ts';
import {
  describeConfidence,
  isTooFew,
  joinWithAnd,
  least,
  spellRange,
} from '../../../analysis/summary/wording.ts';
import type { Block } from '../../../analysis/tables/table.ts';
import { compareNaturally, groupBy, groupsOf, unique } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import { BASELINE, findBaseline, findPairs } from '../verdict/pairs.ts';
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

/** A scheme is cleared only if it is so under every set of conditions. */
function answer(results: SchemeResult[], compared: boolean, tooFew: boolean): string {
  const schemes = [...groupBy(results, ({ line }) => line.subject)].filter(([id]) => id !== BASELINE);
  if (schemes.length === 0) return `Only today's scheme, ${BASELINE}, is in these results.`;
  const clear = schemes.filter(([, own]) => own.every((result) => result.clear)).map(([id]) => id);
  const broken = results.flatMap((result) => result.broken);
  const products = [...groupBy(broken, ({ runs }) => nameProduct(runs[0]))].map(([product, own]) => {
    const under = unique(own.map(({ runs }) => runs[0].place.scheme)).sort(compareNaturally);
    const often = own.some(({ runs }) => runs.every(lostAnswer)) ? '' : ' sometimes';
    return `${product}${often} ${compared ? 'breaks' : 'fails'} under ${joinWithAnd(under)}.`;
  });
  const rest = schemes.filter(
    ([id, own]) => !clear.includes(id) && own.every((result) => result.broken.length === 0),
  );
  const lead = compared ? 'No worse than today' : 'No resolver failed under';
  return [
    clear.length > 0 &&
      `${lead}${compared ? ':' : ''} ${joinWithAnd(clear)}${tooFew ? ', but in too few starts to call that safe' : ''}.`,
    ...products.sort(),
    rest.length > 0 && `Neither cleared nor broken: ${joinWithAnd(rest.map(([id]) => id))}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function describeMethod(runs: Run[], sizes: number[]): string {
  const resolvers = unique(runs.map(({ place }) => place.resolver)).length;
  const servers = unique(runs.map(({ place }) => place.server));
  const products = joinWithAnd(unique(runs.map(nameProduct)));
  const times = sizes.every((size) => size === 1) ? 'once' : `${spellRange(sizes)} times`;
  const root =
    servers.length > 1
      ? `and each of ${servers.length} root server set-ups`
      : `with root server ${servers[0]}`;
  const isSystem = servers.length === 1 && runs[0]?.row.server === 'current';
  return `${count(resolvers, 'release')} of ${products} started ${times} under each scheme${isSystem ? '' : ` ${root}`}. A start failed if either of two look-ups went unanswered or wrong, and recovered if the second worked.`;
}

/** For each scheme, whether it is no worse than today or whom it breaks. */
export function summarizeSweep(runs: Run[], all: Run[]): Summary {
  const tables = [...groupBy(runs, ({ place }) => place.context)].map(([context, peers]) => {
    const today = findBaseline(all, context);
    const results = [...groupBy(peers, ({ place }) => place.scheme)]
      .sort(([a], [b]) => compareNaturally(a, b))
      .map(([, own]) => judgeScheme(own, peers, today));
    return { context, results, compared: today.size > 0 };
  });
  const body = tables.map(({ context, results }, index): Block => {
    const title = context ? `With ${context}` : tables.length > 1 ? 'With the default conditions' : '';
    return index === 0
      ? {
          kind: 'verdicts',
          title,
          columns: ['Scheme', "Server A's name (its zone)", 'Result'],
          lines: results.map(({ line }) => line),
        }
      : { kind: 'verdicts', title, columns: [], lines: mergeLines(results) };
  });
  const sizes = findPairs(runs).map((pair) => pair.runs.length);
  const uncompared = tables.filter(({ compared }) => !compared);
  const results = tables.flatMap((table) => table.results);
  const scope = tables.length > 1 ? `Over all ${tables.length} sets of conditions below. ` : '';
  return {
    title: 'Would new names for the root servers break DNS resolvers?',
    answer: scope + answer(results, uncompared.length === 0, isTooFew(least(sizes))),
    body,
    notes: [
      describeMethod(runs, sizes),
      describeConfidence(sizes, 'start'),
      uncompared.length > 0 &&
        `Today's scheme, ${BASELINE}, has no results${uncompared.length < tables.length ? ' under some conditions' : ''}, so a failure may not be due to the new names.`,
    ].filter((note) => note !== false),
  };
}
