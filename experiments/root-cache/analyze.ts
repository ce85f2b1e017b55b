import { type Analyzer, LabFailure, type Observation } from '../../analysis/analyzer.ts';
import { involves, type Message } from '../../analysis/capture/message.ts';
import { readRecords } from '../../analysis/capture/records.ts';
import { sentFrom } from '../../analysis/expectations/asked.ts';
import { isRightAnswer } from '../../analysis/metrics/answers.ts';
import { type Exchange, pairExchanges } from '../../analysis/metrics/exchanges.ts';
import { rootAddresses } from '../../analysis/results/addresses.ts';
import { sum } from '../../common/collections.ts';
import { isAtOrUnder } from '../../common/dns-names.ts';

export type RootCacheDetails = {
  ttl: number;
  /** The workload has this many queries. */
  queries: number;
  /** These are the addresses under `steady.`, and under `moving.` from its old and its new operator. */
  answers: { steady: string; old: string; new: string };
  /** This gives each resolver the label that its copy or cache has in `addresses.others`. */
  local: Record<string, string>;
  /** These TLDs move when `moving.` does, with delegations of different ages. Results before 0.2 have none. */
  staggered?: string[];
  /** The root gets these serials in its two changes. The default is 2 and 3. */
  serials?: [number, number];
};

const NXDOMAIN = 3;
const TRANSFERS = ['AXFR', 'IXFR'];

const MOVING = 'moving.';

const tenths = (seconds: number) => Math.round(10 * seconds) / 10;

const under =
  (...tlds: string[]) =>
  ({ query }: Exchange) =>
    tlds.some((tld) => isAtOrUnder(query.name, tld));
const isSteady = under('steady.');
const isMissing = ({ query }: Exchange) => /(^|\.)missing-\d+\.$/.test(query.name ?? '');

const gives = ({ query, response }: Exchange, answer: string) =>
  isRightAnswer(response, { name: query.name ?? '', type: 'A', answer });

/** Gives the mean time to an answer. */
function meanMs(exchanges: Exchange[]): number | null {
  const times = exchanges.flatMap(({ query, response }) => (response ? [response.time - query.time] : []));
  if (times.length === 0) return null;
  return Math.round((10_000 * sum(times)) / times.length) / 10;
}

/** Tells when the host with this label was first given this serial of the root. */
const timeFirstServed = ({ cell, capture }: Observation, label: string, serial: number) =>
  capture.messages.find(
    (message) =>
      message.name === '.' &&
      cell.addresses.others?.[label]?.includes(message.destination) &&
      readRecords(message).answer.some(({ type, data }) => type === 'SOA' && data === String(serial)),
  )?.time;

function timeOfSerial(observation: Observation, serial: number): number {
  const time = timeFirstServed(observation, 'witness', serial);
  if (time === undefined)
    throw new LabFailure(`the capture does not show the root zone with serial ${serial}`);
  return time;
}

/** Tells how long the old operator's answers outlived the new delegation, which the root published at `change`. */
function readStaleness(
  observation: Observation,
  details: RootCacheDetails,
  work: Exchange[],
  change: number,
) {
  const { answers, local, staggered = [] } = details;
  const since = (time = 0) => Math.max(0, time - change);
  const staleFor = (tld: string) =>
    since(work.filter(under(tld)).findLast((exchange) => gives(exchange, answers.old))?.response?.time);
  const unasked = staggered.find((tld) => !work.filter(under(tld)).some(({ query }) => query.time < change));
  if (unasked) throw new LabFailure(`the workload had not come to ${unasked} when it moved`);
  const samples = staggered.map(staleFor);
  const label = local[observation.resolver.id];
  const noticed = label === undefined ? undefined : timeFirstServed(observation, label, 3);
  return {
    /** This is one sample, for `moving.`. The mean and the longest are over the staggered TLDs. */
    staleSeconds: tenths(staleFor(MOVING)),
    meanStaleSeconds: samples.length > 0 ? tenths(sum(samples) / samples.length) : null,
    maxStaleSeconds: samples.length > 0 ? tenths(Math.max(...samples)) : null,
    /** This is the time from the new delegation until the root gave the copy or cache its serial. */
    noticeSeconds: noticed === undefined ? null : tenths(since(noticed)),
  };
}

/** Gives what the resolver's host sent to the root: the resolver itself, and its copy or cache. */
function rootTraffic({ cell, resolver, capture }: Observation, { local }: RootCacheDetails) {
  const label = local[resolver.id];
  const proxy = (label && cell.addresses.others?.[label]) || [];
  const ours = [...resolver.addresses, ...proxy];
  const messages = capture.messages.filter(involves(ours));
  const roots = rootAddresses(cell);
  const toRoot = pairExchanges(messages).filter(({ query }) => roots.has(query.destination));
  const isUpkeep = ({ source, name, type }: Message) =>
    proxy.includes(source) && (TRANSFERS.includes(type ?? '') || (name === '.' && type === 'SOA'));
  if (label && !toRoot.some(({ query }) => isUpkeep(query))) {
    throw new LabFailure(`the capture does not show ${label} fetching the root zone`);
  }
  if (label && toRoot.some(({ query }) => resolver.addresses.includes(query.source))) {
    throw new LabFailure(`the resolver reached the root past ${label}`);
  }
  return { messages, toRoot, isUpkeep };
}

/** Tells how often the root gave the referral. Those within half a second of the first serve one client query. */
function countFetches(steady: Exchange[]) {
  const [first, ...more] = steady.filter(({ query }) => query.type !== 'DS').map(({ query }) => query.time);
  if (first === undefined) return 'never';
  return more.some((time) => time - first > 0.5) ? 'repeatedly' : 'once';
}

function read(observation: Observation) {
  const { cell } = observation;
  const details = cell.details as RootCacheDetails | undefined;
  if (!details?.answers) throw new LabFailure('cell.json does not describe the workload');
  const { answers, staggered = [], serials = [2, 3] } = details;
  const [isMoving, isStaggered] = [under(MOVING, ...staggered), under(...staggered)];
  const work = sentFrom(cell.addresses.client, observation.messages).filter(
    (exchange) => isSteady(exchange) || isMoving(exchange) || isMissing(exchange),
  );
  const [first, last] = [work[0], work.at(-1)];
  if (!first || !last || work.length < details.queries) {
    throw new LabFailure(`the capture holds ${work.length} of the workload's ${details.queries} queries`);
  }
  const [start, end] = [first.query.time, (last.response ?? last.query).time];
  const newSerial = timeOfSerial(observation, serials[0]);
  const newDelegation = timeOfSerial(observation, serials[1]);
  if (end < newDelegation + details.ttl) {
    throw new LabFailure('the workload ended within a TTL of the new delegation');
  }

  const { messages, toRoot, isUpkeep } = rootTraffic(observation, details);
  const between = (from: number, until: number) => (exchange: Exchange) =>
    exchange.query.time >= from && exchange.query.time < until;
  const during = toRoot.filter(between(start, end)).filter((exchange) => !isStaggered(exchange));
  const caused = during.filter(({ query }) => !isUpkeep(query));
  const steady = (from: number, until: number) => caused.filter(isSteady).filter(between(from, until));

  const isRight = (exchange: Exchange) => {
    if (isMissing(exchange)) return exchange.response?.rcode === NXDOMAIN;
    const right = isSteady(exchange) ? [answers.steady] : [answers.old, answers.new];
    return right.some((address) => gives(exchange, address));
  };
  const right = work.filter(isRight);
  const lastAnswers = [MOVING, ...staggered].map((tld) => work.findLast(under(tld)));
  const fields = {
    /** This counts from the workload's first query to its end, and leaves out upkeep and the staggered TLDs. */
    rootQueries: caused.length,
    /** These concern the TLD that never changes: at first, after the new serial, and after the new delegation. */
    steadyQueries: [
      steady(start, newSerial).length,
      steady(newSerial, newDelegation).length,
      steady(newDelegation, end).length,
    ],
    missingQueries: caused.filter(isMissing).length,
    /** Upkeep is the SOA queries and transfers of the copy or cache. */
    upkeepQueries: during.length - caused.length,
    fetches: countFetches(steady(start, newSerial)),
    existingMs: meanMs(right.filter(under('steady.', MOVING))),
    missingMs: meanMs(right.filter(isMissing)),
    /** For each TLD that moved, the last answer was the new operator's. */
    followed: lastAnswers.every((last) => last && gives(last, answers.new)),
    failures: work.length - right.length,
    totalRootQueries: during.length,
    ...readStaleness(observation, details, work, newDelegation),
  };
  const causes = [
    fields.failures > 0 && `${fields.failures} of ${work.length} queries got no right answer`,
    lastAnswers.some((last) => last && gives(last, answers.old)) &&
      'its last answer still came from the old operator',
  ];
  return [{ fields, messages, cause: causes.filter(Boolean).join('; ') || null }];
}

export const analyzer: Analyzer<ReturnType<typeof read>[number]['fields']> = {
  title: 'Root caching',
  about:
    'How often does each resolver ask the root for a TLD that stays the same, and how long does it serve old ' +
    'data after a delegation changes? "steady" counts queries at first / after a new serial / after the new delegation. ' +
    'Compare the cases by "with upkeep", and by "mean old data s" over several repeats. Both follow from the short timers of the lab, and are no forecast for the real root.',
  columns: {
    rootQueries: { title: 'root queries' },
    steadyQueries: { title: 'steady', list: true, text: ({ steadyQueries }) => steadyQueries.join(' / ') },
    missingQueries: { title: 'missing' },
    upkeepQueries: { title: 'upkeep' },
    fetches: { title: 'fetches' },
    existingMs: { title: 'existing ms' },
    missingMs: { title: 'missing ms' },
    staleSeconds: { title: 'old data s, one sample' },
    followed: { title: 'followed', grade: ({ followed }) => (followed ? 'good' : 'doubtful') },
    failures: { title: 'failures', grade: ({ failures }) => (failures > 0 ? 'bad' : 'neutral') },
    totalRootQueries: { title: 'with upkeep' },
    meanStaleSeconds: { title: 'mean old data s' },
    maxStaleSeconds: { title: 'longest old data s' },
    noticeSeconds: { title: 'change noticed s' },
  },
  read,
  outcome({ fetches, failures, followed }) {
    if (failures > 0) return 'failures';
    return `asks ${fetches}${followed ? '' : ', stale'}`;
  },
  grade: ({ failures, followed }) => (failures > 0 ? 'bad' : followed ? 'good' : 'doubtful'),
};
