import { LabFailure } from '../../../analysis/analyzer.ts';
import type { Message } from '../../../analysis/capture/message.ts';
import { type DnsRecord, readRecords } from '../../../analysis/capture/records.ts';
import type { Exchange } from '../../../analysis/metrics/exchanges.ts';
import { isAddressType, type PrimingTraffic } from '../../../analysis/metrics/traffic.ts';
import { peerLabels } from '../../../analysis/trace/labels.ts';

export type Result = 'pass' | 'fail' | 'not applicable';

export interface Verdict {
  result: Result;
  /** What the trace shows, in one line. */
  reason: string;
  /** The exchanges that it rests on. */
  evidence: Exchange[];
}

/** What the rules have to know of a cell besides its traffic. */
export interface CheckDetails {
  /** How many queries the client sent to each resolver. */
  queries?: number;
  /** When all resolvers were down before a new cold start, by the capture's clock. */
  restarts?: number[];
  /** The resolvers whose driver cannot be given a hints file. */
  withoutHintsFile?: string[];
  /** The addresses in the hints file, if the cell has one. */
  hints?: string[];
  /** The run went on for this many seconds after the client's last query. The default is 12. */
  watch?: number;
}

/** One resolver's traffic in one cell of the check. */
export interface Trial extends PrimingTraffic {
  resolver: string;
  details: CheckDetails;
  /** The client's queries. */
  asked: Exchange[];
}

export type Judge = (trial: Trial) => Verdict;

const verdict =
  (result: Result) =>
  (reason: string, evidence: Exchange[] = []): Verdict => ({ result, reason, evidence });

export const pass = verdict('pass');
export const fail = verdict('fail');
export const notApplicable = verdict('not applicable');

export const NEVER_PRIMED = 'it sent no priming query';
export const NEVER_ANSWERED = 'it never got a whole priming response';

export const TOO_LATE = 'it primed too late to be watched';
export const NO_HINTS_FILE = 'its command and template take no {{hints-file}}';

/** Priming queries this soon after the first response are still part of starting, such as one to validate it. */
export const START_SECONDS = 3;

/** Gives the verdict of a check that needs a primed resolver, on one that is not. */
export const unprimed = ({ priming }: Trial): Verdict =>
  notApplicable(priming.length > 0 ? NEVER_ANSWERED : NEVER_PRIMED, priming);

export const lacksHintsFile = ({ details, resolver }: Trial): boolean =>
  details.withoutHintsFile?.includes(resolver) ?? false;

/** A probe is a name in the root zone that is asked for once, so no cache can keep it from the root. */
export const isProbe = ({ query }: Exchange): boolean => /^probe-\d+\.$/.test(query.name ?? '');

export const isAnswered = ({ response }: Exchange): boolean =>
  response?.rcode === 0 && !response.flags.tc && response.answer.records > 0;

/** Gives the first priming response that held the whole NS set. */
export const firstPrimed = ({ priming }: Trial): Message | undefined => priming.find(isAnswered)?.response;

/** Fewer probes than this after priming do not show what a resolver made of the response. */
const MIN_LATER_PROBES = 10;

/** Picks what was asked once the resolver had had time to take the priming response in; all, if it got none. */
export function afterPriming(trial: Trial): (exchange: Exchange) => boolean {
  const primed = firstPrimed(trial);
  return ({ query }) => !primed || query.time > primed.time + 0.5;
}

export function primedTooLate(trial: Trial): boolean {
  const probes = trial.asked.filter(isProbe);
  return probes.filter(afterPriming(trial)).length < Math.min(MIN_LATER_PROBES, probes.length);
}

/** Gives the address records in every section of these responses. */
export const addressesIn = (exchanges: Exchange[]): DnsRecord[] =>
  exchanges
    .flatMap(({ response }) => (response ? Object.values(readRecords(response)).flat() : []))
    .filter(({ type }) => isAddressType(type));

/** Gives a text such as `@a (198.41.0.4)`. */
export const spell = ({ cell }: Trial, address: string): string =>
  `${peerLabels(cell)(address)} (${address})`;

/** Gives the start under test, and the one with an ordinary root that is its control. */
export function withControl(trial: Trial): [Trial, Trial] {
  const [tested, control] = splitStarts(trial);
  if (!tested || !control) throw new LabFailure('the cell lacks its second start');
  return [tested, control];
}

/** Gives the trial's cold starts, each as a trial of its own. */
export function splitStarts(trial: Trial): Trial[] {
  const { restarts } = trial.details;
  if (!restarts) throw new LabFailure('the cell does not say when its resolvers were restarted');
  return [0, ...restarts].map((from, index) => {
    const until = restarts[index] ?? Number.POSITIVE_INFINITY;
    const within = (exchanges: Exchange[]) =>
      exchanges.filter(({ query }) => query.time >= from && query.time < until);
    const { asked, sent, toRoot, priming } = trial;
    return {
      ...trial,
      asked: within(asked),
      sent: within(sent),
      toRoot: within(toRoot),
      priming: within(priming),
    };
  });
}
