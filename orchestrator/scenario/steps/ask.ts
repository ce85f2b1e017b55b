import { unique } from '../../../common/collections.ts';
import { LIMITS, spellLimit } from '../../definition/limits.ts';
import type { Step } from '../../definition/steps/index.ts';
import {
  countNumbers,
  countQueries,
  type QueryFlag,
  type QueryPattern,
} from '../../programs/client/pattern.ts';
import { wait } from '../../runner/actions/action.ts';
import type { PlanContext, Planner } from './context.ts';

const DEFAULT_RATE = 10;
export const DEFAULT_TIMEOUT_SECONDS = 12;
export const DEFAULT_FLAGS: QueryFlag[] = ['rd', 'ad'];

/** Resolvers that are all asked in the same millisecond starve each other and the servers. */
const SPREAD_SECONDS = 0.12;

/** What a query sets off, such as BIND's priming, may come after its answer. This keeps it in the query's step. */
export const LINGER_SECONDS = 0.25;

/** Checks a step's queries, and gives their pattern and the facts of one pass through it. */
export function planQueries(step: Step<'ask'>, { state, location, isEarly }: PlanContext) {
  const {
    ask: questions,
    count = 1,
    rate = DEFAULT_RATE,
    pause,
    flags = DEFAULT_FLAGS,
    transport,
    expect,
  } = step;
  const within = Math.max(...[expect, ...Object.values(expect?.for ?? {})].map((one) => one?.within ?? 0));
  const { timeout = Math.max(DEFAULT_TIMEOUT_SECONDS, within) } = step;
  if (isEarly) location.at('ask').addError('No resolver runs yet in "before", so "ask" belongs in "steps".');
  if (step.rate !== undefined && pause !== undefined)
    location.at('pause').addError('Give "rate" or "pause", not both.');
  if (timeout < within) location.at('timeout').addError('"timeout" is shorter than the step\'s "within".');
  const fits = count * questions.length <= LIMITS.queries;
  if (!fits) location.addError(`The limit is ${spellLimit('queries')} queries.`);
  const pattern: QueryPattern = {
    queries: questions.map((one) => ({
      ...one,
      flags: unique([...flags, ...(one.flags ?? [])]),
      timeout,
      pause,
    })),
    count: fits ? count : 0,
    interval: pause === undefined ? 1 / rate : undefined,
    transport,
  };
  const size = countQueries(pattern);
  return {
    pattern,
    asks: { questions, count: size, timeout, transport },
    seconds: pause === undefined ? (size - 1) / rate : size * pause,
    // Queries at a rate wait side by side, and those with a pause one after another.
    timeoutSeconds: state.unansweredShare * timeout * (pause === undefined ? 1 : size),
  };
}

export const ask: Planner<'ask'> = (step, context) => {
  const { probes, now } = context.state;
  const { pattern, ...facts } = planQueries(step, context);
  const first = probes.take(now, countNumbers(pattern));
  return {
    ...facts,
    compile: ({ hasRows }) => [
      {
        kind: 'ask',
        pattern: { ...pattern, first, wrap: probes.size },
        spread: step.spread ?? SPREAD_SECONDS,
      },
      ...(hasRows ? [wait(LINGER_SECONDS)] : []),
    ],
  };
};
