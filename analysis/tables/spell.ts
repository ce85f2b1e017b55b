import { groupBy, sum } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { type Rate, spellInterval, spellRate } from '../statistics/rate.ts';
import { GRADES, type Mark, type ShownOutcome, type TcpUse } from './table.ts';

/** Each use of TCP puts its own brackets around a mark. */
export const TCP_USES = {
  priming: { brackets: '[]', words: 'a priming query went over TCP' },
  other: { brackets: '{}', words: 'only other queries went over TCP' },
  unknown: { brackets: '()', words: 'used TCP, but these metrics do not say for what' },
} as const satisfies Record<TcpUse, unknown>;

export const signOf = ({ grade, recovered }: Partial<ShownOutcome> & Pick<ShownOutcome, 'grade'>): string =>
  GRADES[grade].sign + (recovered ? '↑' : '');

export const withSign = (mark: Mark): string => [signOf(mark), mark.text].filter(Boolean).join(' ');

export function withBrackets(mark: Mark): string {
  const [open, close] = mark.tcp ? TCP_USES[mark.tcp].brackets : ['', ''];
  return `${open}${withSign(mark)}${close}`;
}

/** A resolver that kept its hints lost no answer, so only the 2023 study's style says that it failed. */
const keptHints = (mark: Mark, { grade }: ShownOutcome = mark) =>
  !mark.studyStyle && grade === 'resolvedOnly';

/** Gives the failures that are of the same kind as the worst: lost answers, or else kept hints. */
const worstFailures = (mark: Mark) =>
  mark.failures.filter((shown) => keptHints(mark, shown) === keptHints(mark));
const total = (failures: Mark['failures']) => sum(failures.map((failure) => failure.count));

export const failureRate = (mark: Mark): Rate => ({ hits: total(worstFailures(mark)), runs: mark.repeats });

/** A run that was only observed cannot fail, so its mark has no failure rate. */
export const isJudged = ({ grade }: Mark): boolean => grade !== 'neutral';

/** Gives a text such as `4 of 16`, or `16 runs` for a mark that is not judged. */
export const spellSample = (mark: Mark): string =>
  isJudged(mark) ? spellRate(failureRate(mark)) : count(mark.repeats, 'run');

export const isUnstable = (mark: Mark): boolean => mark.agreed < mark.repeats;

/** A single run has no rate to give. */
export const isRepeated = ({ repeats, errors }: Mark): boolean => repeats > 0 && repeats + errors > 1;

/** A rate is written as `4 of 16`, as `4 of 16 failed`, or as that and its interval. */
export type Detail = 'bare' | 'words' | 'interval';

/** Gives what a mark says of its repeats, in parts that can each have a line. */
export function describeRepeats(mark: Mark, detail: Detail = 'words'): string[] {
  if (!isRepeated(mark)) return [];
  const rate = failureRate(mark);
  const word = keptHints(mark) ? ' kept hints' : mark.grade === 'doubtful' ? ' doubtful' : ' failed';
  const kinds = [...groupBy(worstFailures(mark), signOf)].map(([sign, same]) => `${total(same)} ${sign}`);
  const milder = total(mark.failures) - rate.hits;
  return [
    spellSample(mark) + (detail === 'bare' || !isJudged(mark) ? '' : word),
    detail === 'bare' && keptHints(mark) && word.trim(),
    detail === 'interval' && rate.hits > 0 && spellInterval(rate),
    kinds.length > 1 && kinds.join(' + '),
    kinds.length < 2 && mark.agreed < (rate.hits || mark.repeats) && `~${mark.agreed} like this`,
    milder > 0 && `${milder} kept hints`,
    mark.errors > 0 && `${mark.errors} lost`,
  ].filter((part) => part !== false);
}

/** Writes a mark as plain text. */
export function spellMark(mark: Mark, detail?: Detail): string {
  const repeats = describeRepeats(mark, detail).join(', ');
  return repeats ? `${withBrackets(mark)} (${repeats})` : withBrackets(mark);
}
