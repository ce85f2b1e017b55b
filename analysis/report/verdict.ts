import {
  compareNaturally,
  groupBy,
  groupsOf,
  median,
  type Some,
  sum,
  unique,
} from '../results/collections.ts';
import type { Run } from '../results/row.ts';
import { primingFields, primingMeasure } from '../tables/measures.ts';
import { findMajority, groupRepeats } from '../tables/pool.ts';
import { count, rankTone, type Tone, withCommas } from '../tables/table.ts';
import { nameValues } from './notes.ts';

/** Today's names, against which the other schemes are weighed. */
export const BASELINE = '5.1';

/** What happened to one scheme under one set of conditions. */
export interface Ruling {
  context: string;
  /** The worst outcome that a majority of repeats had. */
  tone: Tone;
  worst: string;
  headline: string;
  failures: string[];
  cost: string | null;
}

export interface Verdict {
  scheme: string;
  /** How the scheme names the root servers. */
  naming: string;
  rulings: Ruling[];
}

const measure = primingMeasure('outcome');
const FAILURES: Tone[] = ['red', 'yellow', 'orange'];
const fails = ({ row }: Run) => row.status === 'ok' && FAILURES.includes(measure.tone(row));
const resolves = ({ row }: Run) => primingFields(row).resolved?.every(Boolean) ?? false;
const pairOf = ({ place }: Run) => `${place.server}\0${place.resolver}`;

/** One resolver with one server: its repeats, and those of them that make the outcome. */
interface Pair {
  repeats: Some<Run>;
  majority: Some<Run>;
}

const judgePairs = (runs: Run[]): Pair[] =>
  groupRepeats(runs).flatMap((repeats) => {
    const majority = findMajority(repeats, measure);
    return majority ? [{ repeats, majority }] : [];
  });

function headline(pairs: Pair[], runs: Run[]): string {
  const resolvers = (some: Pair[]) => unique(some.map(({ majority }) => majority[0].place.resolver)).length;
  const having = (...tones: Tone[]) =>
    resolvers(pairs.filter(({ majority }) => tones.includes(measure.tone(majority[0].row))));
  const all = resolvers(pairs);
  if (all === 0) return 'No finding: the lab failed.';
  // A resolver counts once, for its worst outcome with any server.
  const unresolved = having('red', 'yellow');
  const unprimed = having(...FAILURES) - unresolved;
  const flaky = resolvers(
    pairs.filter(({ repeats, majority }) => !fails(majority[0]) && repeats.some(fails)),
  );
  const share = (some: number) => `${some} of ${count(all, 'resolver')}`;
  const worked = pairs.every(({ majority }) => majority[0].row.primed) ? 'primed and resolved' : 'resolved';
  const lost = groupRepeats(runs).length - pairs.length;
  const clauses = [
    unresolved > 0 && `${share(unresolved)} failed to resolve`,
    unprimed > 0 && `${unresolved > 0 ? `${unprimed} more` : share(unprimed)} resolved without priming`,
    unresolved + unprimed === 0 &&
      `${all === 1 ? 'The one resolver' : `All ${all} resolvers`} ${worked}${flaky > 0 ? ' in most repeats' : ''}`,
    flaky > 0 && `${flaky} failed in a minority of repeats`,
    lost > 0 && `${count(lost, 'combination')} gave no finding, since the lab failed`,
  ];
  return `${clauses.filter(Boolean).join('; ')}.`;
}

/** The different causes of some runs, give or take their numbers. */
const shapesOf = (runs: Run[]) =>
  unique(runs.map(({ row }) => row.cause?.replace(/ \d[\d,]* (new root |later )?\w+/g, '')));

function sharedCause(runs: Some<Run>): string | null {
  if (shapesOf(runs).length > 1) return null;
  const { cause } = median(runs, ({ load }) => load.queries).row;
  return (
    cause && (runs.every(({ row }) => row.cause === cause) ? `Cause: ${cause}.` : `A typical run: ${cause}.`)
  );
}

function listFailures(pairs: Pair[], runs: Run[], baseline: Map<string, Pair>): string[] {
  const failing = pairs.flatMap(({ repeats, majority }) => {
    const usual = fails(majority[0]);
    const stable = majority.length === repeats.filter(({ row }) => row.status === 'ok').length;
    const how = stable ? '' : usual ? ' in some repeats' : ' in a minority of repeats';
    const before = baseline.get(pairOf(majority[0]))?.majority[0];
    return groupsOf(repeats.filter(fails), ({ row }) => measure.outcome(row)).map((failed) => {
      const { row } = failed[0];
      const known = before && measure.outcome(before.row) === measure.outcome(row);
      return { failed, usual, what: `${measure.outcome(row)}${how}${known ? `, as under ${BASELINE}` : ''}` };
    });
  });
  const servers = unique(runs.map(({ place }) => place.server));
  const byResolver = groupsOf(failing, ({ failed, what }) => [failed[0].place.resolver, what]).map((same) => {
    const failed = same.flatMap(({ failed }) => failed) as Some<Run>;
    const names = same.length === 1 ? `server ${failed[0].place.server}` : nameValues('server', failed, runs);
    const everywhere = servers.length > 3 && same.length === servers.length;
    return {
      ...same[0],
      failed,
      where: everywhere ? `all ${servers.length} servers` : names,
    };
  });
  const rank = ({ failed, usual }: (typeof byResolver)[number]) =>
    Number(usual) * 100 + rankTone(measure.tone(failed[0].row));
  return groupsOf(byResolver, ({ what, where, failed }) => [what, where, shapesOf(failed)])
    .sort(([a], [b]) => rank(b) - rank(a))
    .map((same) => {
      const [{ what, where }] = same;
      const failed = same.flatMap(({ failed }) => failed) as Some<Run>;
      return `${nameValues('resolver', failed, runs)}, with ${where}: ${what}. ${sharedCause(failed) ?? ''}`.trim();
    });
}

/** Like for like: a resolver that fails under either scheme would only add its loops, or its silence. */
function describeCost(pairs: Pair[], baseline: Map<string, Pair>): string | null {
  const working = pairs.filter(({ majority }) => resolves(majority[0]));
  const compared = working.flatMap((pair) => {
    const before = baseline.get(pairOf(pair.majority[0]));
    return before && resolves(before.majority[0]) ? [{ pair, before }] : [];
  });
  const cost = (some: Pair[]) => {
    const mean = (of: (run: Run) => number) =>
      Math.round(sum(some.map(({ majority }) => sum(majority.map(of)) / majority.length)) / some.length);
    return [mean(({ load }) => load.queries), mean(({ row }) => primingFields(row).tcpBytes)] as const;
  };
  if (working.length === 0) return null;
  const [queries, bytes] = cost(compared.length > 0 ? compared.map(({ pair }) => pair) : working);
  const own = `A run that resolves costs the root ${count(queries, 'query', 'queries')} and ${count(bytes, 'TCP byte')} on average`;
  if (compared.length === 0) return `${own}.`;
  const before = cost(compared.map(({ before }) => before)).map(withCommas);
  return `${own}, against ${before.join(' and ')} for the same resolvers under ${BASELINE}.`;
}

function describeNaming({ cell: { scheme } }: Run): string {
  const some = (names: string[]) => `\`${names[0]}\`${names.length > 1 ? ` to \`${names.at(-1)}\`` : ''}`;
  const zones = scheme.zones.length > 1 ? `${scheme.zones.length} zones` : `the zone \`${scheme.zones[0]}\``;
  return `${some(scheme.names)} in ${scheme.zones.length > 0 ? zones : 'the root zone'}`;
}

/** A verdict for each scheme, from priming runs alone. */
export function findVerdicts(all: Run[]): Verdict[] {
  return [...groupBy(all, ({ place }) => place.scheme)]
    .sort(([a], [b]) => compareNaturally(a, b))
    .map(([scheme, within]) => ({
      scheme,
      naming: describeNaming(within[0]),
      rulings: [...groupBy(within, ({ place }) => place.context)].map(([context, runs]) => {
        const today = all.filter(({ place }) => place.scheme === BASELINE && place.context === context);
        const baseline = new Map(
          judgePairs(scheme === BASELINE ? [] : today).map((pair) => [pairOf(pair.majority[0]), pair]),
        );
        const pairs = judgePairs(runs);
        const rows = pairs.map(({ majority }) => majority[0].row);
        const [worst] = rows.sort((a, b) => rankTone(measure.tone(b)) - rankTone(measure.tone(a)));
        return {
          context,
          tone: worst ? measure.tone(worst) : 'error',
          worst: worst ? measure.text(worst) : 'error',
          headline: headline(pairs, runs),
          failures: listFailures(pairs, runs, baseline),
          cost: describeCost(pairs, baseline),
        };
      }),
    }));
}
