import { uniqueBy } from '../../common/collections.ts';
import { spellInterval, spellRate } from '../statistics/rate.ts';
import { describeRepeats, failureRate, isJudged, isRepeated } from './spell.ts';
import { type Block, type Grade, type Mark, marksOf, PLAIN_MARK, type Table } from './table.ts';

export const sample = (text: string, grade: Grade, more?: Partial<Mark>): Mark => ({
  ...PLAIN_MARK,
  text,
  grade,
  ...more,
});

/** A key is a line of a legend. With `applies`, it is shown only if that holds of some mark. */
export type Key = [sample: Mark, meaning: string, applies?: (mark: Mark) => boolean];

const JUDGED = (['good', 'doubtful', 'bad'] as const).map(
  (grade): Key => [
    sample('…', grade),
    grade,
    (mark) => [mark, ...mark.failures].some((shown) => shown.grade === grade),
  ],
);

const ERROR: Key = [sample('error', 'error'), 'the lab failed: no finding', ({ grade }) => grade === 'error'];

/** Says how to read the rates of these marks, with the interval of each rate that occurs. */
function explainRates(all: Mark[]): (string | false)[] {
  const repeated = all.filter(isRepeated);
  const marks = repeated.filter(isJudged);
  const parts = repeated.flatMap((mark) => describeRepeats(mark));
  const ifSaid = (sign: string, meaning: string) => parts.some((part) => part.includes(sign)) && meaning;
  const intervals = uniqueBy(marks.map(failureRate), (rate) => rate)
    .sort((a, b) => b.runs - a.runs || a.hits - b.hits)
    .map((rate) => `${spellRate(rate)} is ${spellInterval(rate)}`);
  return [
    marks.length > 0 &&
      `A cell shows the worst outcome of any repeat, and how many of the repeats ${marks.some((mark) => !mark.studyStyle && mark.grade === 'resolvedOnly') ? 'failed or, if none did, kept their hints' : 'failed in any way'}.`,
    marks.length < repeated.length &&
      'A cell that gives only its number of runs is not judged, so it has no failure rate.',
    ifSaid(' + ', 'A sum splits them by outcome.'),
    ifSaid('~', 'A `~` says how many had the very outcome that is shown.'),
    ifSaid('lost', 'Repeats that are "lost" had a lab error, and are not counted.'),
    marks.some(({ runs, repeats, errors }) => runs.length > repeats + errors) &&
      'The rate of a merged cell holds for each of its combinations.',
    marks.length > 0 && `As a 95% interval, ${intervals.join('; ')}.`,
  ];
}

export function legend(tables: Table[], about: (string | false)[], keys: Key[]): Block & { kind: 'legend' } {
  const marks = tables.flatMap(marksOf);
  const used = [...keys, ERROR].filter(([, , applies]) => !applies || marks.some(applies));
  return {
    kind: 'legend',
    about: [...about, ...explainRates(marks)].filter(Boolean).join(' '),
    keys: used.map(([sample, meaning]) => ({ sample, meaning })),
  };
}

export function outcomeLegend(tables: Table[]): Block[] {
  const block = legend(tables, [], JUDGED);
  return block.keys.length > 0 || block.about ? [block] : [];
}
