import { groupBy, groupsOf, type Some, unique } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import type { Analyzer, Summary } from '../analyzer.ts';
import { NOT_DAMAGED } from '../expectations/details.ts';
import { describeUnmet } from '../expectations/faults.ts';
import { cutShort } from '../report/notes.ts';
import type { Run } from '../results/row.ts';
import { countValues, nameValues } from '../tables/cube.ts';
import { groupRepeats } from '../tables/pool.ts';
import { type Block, isFailure, rankGrade, type VerdictLine } from '../tables/table.ts';
import { figureBlocks } from './figures.ts';
import { describeConfidence, placeNamer, spellRange, spellRates } from './wording.ts';

const MOST_LINES = 12;
const MOST_REASONS = 4;

const unmetOf = ({ row }: Run) =>
  String(row.reason).includes(NOT_DAMAGED) ? NOT_DAMAGED : describeUnmet(row.faultQueries);

/** Says who failed one step, how often and why. Resolvers share a line if their reasons differ only in numbers. */
export function listReasons(failed: Run[], step: Run[]): string[] {
  const repeats = groupBy(step, ({ place }) => place.resolver);
  const reasonOf = ({ row }: Run) => String(row.cause ?? row.reason ?? '');
  const resolvers = groupRepeats(failed);
  const kindOf = ([run]: Some<Run>) => [reasonOf(run).replace(/\b\d[\d.,]*/g, ''), run.row.known];
  return groupsOf(resolvers, kindOf).map((same) => {
    const runs = same.flat();
    const rates = same.map((own) => ({
      hits: own.length,
      runs: repeats.get(own[0].place.resolver)?.length ?? 0,
    }));
    const [reason, ...others] = unique(runs.map(reasonOf));
    const often = rates.some((rate) => rate.runs > 1) ? `, in ${spellRates(rates, 'run')}` : '';
    const why = reason ? `${others.length > 0 ? ', for example' : ''}: ${reason}` : '';
    return `${nameValues('resolver', runs, step)}${runs[0]?.row.known ? ' [known]' : ''}${often}${why}`;
  });
}

/** Gives a text such as `, for 2 of 12 resolvers`. */
function share(some: Run[], step: Run[]): string {
  const all = countValues(step, 'resolver');
  return all > 1 ? `, for ${countValues(some, 'resolver')} of ${all} resolvers` : '';
}

/** Names steps briefly: each once, with its cases unless it is meant in all of them. */
function nameSteps(some: Run[], all: Run[]): string {
  const namePlace = placeNamer(all);
  const casesOf = (runs: Run[]) => unique(runs.map((run) => namePlace(run, false)));
  const steps = [...groupBy(some, ({ row }) => row.variant ?? '')].map(([step, own]) => {
    const whole = casesOf(own).length === casesOf(all).length;
    return { step, cases: whole ? '' : cutShort(casesOf(own), 6).join('; ') };
  });
  const names = groupsOf(steps, ({ cases }) => cases).map((same) => {
    const [{ cases }] = same;
    const named = same.map(({ step }) => step).join(', ');
    return named && cases ? `${named} (in ${cases})` : named || cases || 'every case';
  });
  return cutShort(names, 8).join('; ');
}

/** Gives the default summary: what did not hold, what held, and the figures of what was only observed. */
export function summarizeCases(analyzer: Analyzer, all: Run[]): Summary {
  const runs = all.filter(({ row }) => row.status === 'ok');
  const namePlace = placeNamer(all);
  const hasExpectations = 'result' in analyzer.columns;
  const gradeOf = ({ row }: Run) => analyzer.grade(row);
  const steps = groupsOf(runs, (run) => [namePlace(run)]);
  const failing = steps.filter((step) => step.some((run) => isFailure(gradeOf(run))));
  const holding = steps.filter(
    (step) => !failing.includes(step) && step.some((run) => gradeOf(run) === 'good'),
  );
  const observed = steps.filter((step) => step.every((run) => gradeOf(run) === 'neutral'));

  const failed = failing.flatMap((step) => step.filter((run) => isFailure(gradeOf(run))));
  const failures = failing
    .flatMap((step) =>
      groupsOf(
        step.filter((run) => isFailure(gradeOf(run))),
        ({ row }) => [analyzer.grade(row), analyzer.outcome(row)],
      ).map((same) => ({
        subject: namePlace(same[0]),
        grade: gradeOf(same[0]),
        verdict: `${hasExpectations ? 'did not hold' : analyzer.outcome(same[0].row)}${share(same, step)}`,
        details: cutShort(listReasons(same, step), MOST_REASONS),
      })),
    )
    .sort((a, b) => rankGrade(b.grade) - rankGrade(a.grade));

  /** Gives a line for each set of resolvers, which names the steps where they had such a result. */
  const listSteps = (some: Run[], grade: VerdictLine['grade'], verdict: string, why = ''): VerdictLine[] => {
    const who = (step: Run[]) => nameValues('resolver', step, all);
    const own = groupsOf(some, (run) => [namePlace(run)]);
    return [...groupBy(own, who)].map(([resolvers, same]) => ({
      ...{ subject: count(same.length, 'step'), grade, verdict },
      details: [`for ${resolvers}: ${nameSteps(same.flat(), all)}${why && `. ${why}`}`],
    }));
  };
  const excused = runs.filter(({ row }) => row.result === 'observed' && row.reason);
  const good = holding.flat().filter((run) => gradeOf(run) === 'good');
  const untested = good.filter(unmetOf);
  const lines = [
    ...failures.slice(0, MOST_LINES),
    ...listSteps(hasExpectations ? good.filter((run) => !unmetOf(run)) : [], 'good', 'held'),
    ...[...groupBy(untested, (run) => unmetOf(run) ?? '')].flatMap(([unmet, same]) =>
      listSteps(same, 'neutral', 'held without meeting a fault', unmet),
    ),
    ...groupsOf(excused, ({ row }) => [String(row.reason).replace(/\d+/g, '')]).flatMap((same) =>
      listSteps(same, 'neutral', 'only observed', `For example: ${same[0].row.reason}`),
    ),
  ];
  const verdicts: Block[] = lines.length > 0 ? [{ kind: 'verdicts', title: '', columns: [], lines }] : [];
  const sizes = groupRepeats(runs).map(({ length }) => length);
  const [{ place }] = runs as Some<Run>;
  const judged = failing.length + holding.length;
  const limit = runs.length < all.length ? ', where the lab gave a result' : '';
  const who =
    failed.length > 0 && all.some((run) => run.place.resolver !== place.resolver)
      ? ` Affected: ${nameValues('resolver', failed, all)}.`
      : '';
  const answers = hasExpectations
    ? {
        none: 'Nothing was checked against an expectation, so this shows what was observed.',
        failed: `${failing.length} of ${count(judged, 'checked step')} did not hold${who && ' for at least one resolver'}.${who}`,
        held: `Every expectation ${excused.length > 0 ? 'that could be checked ' : ''}held${limit}.`,
      }
    : {
        none: 'No outcome is judged, so this shows what was observed.',
        failed: `${failing.length} of ${count(judged, 'case')} had a bad or doubtful outcome.${who}`,
        held: `No outcome was bad or doubtful${limit}.`,
      };
  const unsettled = runs.some(({ row }) => row.tickDependent)
    ? ' Some results are unsettled: they depend on the tick.'
    : '';
  const oneContext = place.context && runs.every((run) => run.place.context === place.context);
  return {
    title: oneContext ? `${analyzer.title} (${place.context})` : analyzer.title,
    answer: answers[judged === 0 ? 'none' : failing.length > 0 ? 'failed' : 'held'] + unsettled,
    body: [
      ...(hasExpectations ? [] : [{ kind: 'paragraph', text: analyzer.about } as const]),
      ...verdicts,
      ...figureBlocks(analyzer, hasExpectations ? observed.flat() : runs, namePlace),
    ],
    notes: [
      failures.length > MOST_LINES && `${failures.length - MOST_LINES} more failures are in the full report.`,
      judged > 0 && !analyzer.foreign && describeConfidence(sizes, 'run'),
      judged === 0 &&
        `How sure: the figures rest on ${spellRange(sizes)} ${sizes.every((size) => size === 1) ? 'run' : 'runs'} of each resolver and case, so a small difference may be chance.`,
    ].filter((note) => note !== false),
  };
}
