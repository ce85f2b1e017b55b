import type { Message } from '../../../analysis/capture/message.ts';
import { TEST_TIMEOUT } from '../../../analysis/metrics/traffic.ts';
import { unique } from '../../../common/collections.ts';
import { count } from '../../../common/count.ts';
import {
  fail,
  type Judge,
  NEVER_PRIMED,
  notApplicable,
  pass,
  spell,
  TOO_LATE,
  type Trial,
} from './verdict.ts';

/** A query this soon after the first, or after the client's, did not wait for any response. */
const AT_ONCE_SECONDS = 0.1;

/** A client's stub has given up by then. A resolver that was watched for less fails nothing. */
const SOON_SECONDS = 10;

/** A resolver may send a query once or twice more before it counts an address as silent. */
const MAX_TRIES_AT_ONE_ADDRESS = 3;

/** Describes what followed the first priming query to a silent root. */
function followUp(trial: Trial, first: Message) {
  const { priming, asked, details } = trial;
  const queries = priming.map(({ query }) => query);
  const prompts = [first.time, ...asked.map(({ query }) => query.time)];
  const waited = ({ time }: Message) => prompts.every((from) => time < from || time > from + AT_ONCE_SECONDS);
  const targets = queries.map(({ destination }) => destination);
  const retry = queries.find((query, index) => waited(query) && targets.indexOf(query.destination) === index);
  const watched = (asked[0]?.query.time ?? 0) + (details.watch ?? TEST_TIMEOUT) - first.time;
  const delay = retry && retry.time - first.time;
  const where = unique(targets).map((address) => spell(trial, address));
  const seen = retry
    ? `${where[0]} was silent, and ${delay?.toFixed(1)} s later it tried ${spell(trial, retry.destination)}`
    : `it sent ${count(queries.length, 'priming query', 'priming queries')} to the silent ${where.join(' and ')}, ` +
      `and no retry elsewhere in ${Math.floor(watched)} s`;
  return { delay, watched, seen, triesEach: queries.length / where.length };
}

/** The RFC sets no deadline, so silence alone is no failure: the resolver must show that it is not just waiting. */
export const retryElsewhere: Judge = (trial) => {
  const { priming, asked } = trial;
  const first = priming[0]?.query;
  if (!first) return notApplicable(`${NEVER_PRIMED} while the root was silent`, trial.sent);
  const { delay, watched, seen, triesEach } = followUp(trial, first);
  if (delay !== undefined) return pass(seen, priming);
  if (watched < SOON_SECONDS) return notApplicable(TOO_LATE, priming);
  if (triesEach > MAX_TRIES_AT_ONE_ADDRESS) return fail(seen, priming);
  return asked.some(({ response }) => response && response.time > first.time)
    ? fail(`${seen}, and gave up on its client's query`, [...priming, ...asked])
    : notApplicable(`${seen}, but it may still be waiting: its client has no answer yet`, priming);
};

export const retrySoon: Judge = (trial) => {
  const { priming } = trial;
  const first = priming[0]?.query;
  if (!first) return notApplicable(`${NEVER_PRIMED} while the root was silent`, trial.sent);
  const { delay, watched, seen } = followUp(trial, first);
  if (delay !== undefined && delay <= SOON_SECONDS) return pass(seen, priming);
  return watched < SOON_SECONDS ? notApplicable(TOO_LATE, priming) : fail(seen, priming);
};
