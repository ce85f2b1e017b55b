import type { Message } from '../capture/message.ts';
import { readRecords } from '../capture/records.ts';
import { type Exchange, isAtOrUnder, pairExchanges } from '../metrics/exchanges.ts';
import { type Judgement, LabFailure, type Observation, type Reading } from './reading.ts';

export type RootCacheDetails = {
  ttl: number;
  /** How many the workload has. */
  queries: number;
  /** The addresses under `steady.`, and under `moving.` from its old and its new operator. */
  answers: { steady: string; old: string; new: string };
  /** By resolver: the label in `addresses.others` of its copy or cache. */
  local: Record<string, string>;
};

export interface RootCacheFields {
  /** From the workload's first query to its end, upkeep aside. */
  rootQueries: number;
  /** Those about the TLD that never changes: at first, after the new serial, and after the new delegation. */
  steadyQueries: [number, number, number];
  missingQueries: number;
  /** The SOA queries and transfers of the copy or cache, in the same time. */
  upkeepQueries: number;
  /** How often the root gave the steady TLD's referral before anything changed. */
  fetches: 'never' | 'once' | 'repeatedly';
  /** Mean times to answer. */
  existingMs: number | null;
  missingMs: number | null;
  /** From the new delegation to the old operator's last answer. */
  staleSeconds: number;
  /** The last answer was the new operator's. */
  followed: boolean;
  /** Workload queries with no response, or a wrong one. */
  failures: number;
}

const NXDOMAIN = 3;
const TRANSFERS = ['AXFR', 'IXFR'];

const isSteady = ({ query }: Exchange) => isAtOrUnder(query.name, 'steady.');
const isMoving = ({ query }: Exchange) => isAtOrUnder(query.name, 'moving.');
const isMissing = ({ query }: Exchange) => /(^|\.)missing-\d+\.$/.test(query.name ?? '');

const gives = ({ response }: Exchange, address: string) =>
  !!response && readRecords(response).answer.some(({ data }) => data === address);

function meanMs(exchanges: Exchange[]): number | null {
  const times = exchanges.flatMap(({ query, response }) => (response ? [response.time - query.time] : []));
  if (times.length === 0) return null;
  return Math.round((10_000 * times.reduce((sum, time) => sum + time)) / times.length) / 10;
}

/** When the witness first saw the root with this serial. */
function timeOfSerial({ cell, capture }: Observation, serial: number): number {
  const seen = capture.messages.find(
    (message) =>
      cell.addresses.others?.witness?.includes(message.destination) &&
      readRecords(message).answer.some(({ type, data }) => type === 'SOA' && data === String(serial)),
  );
  if (!seen) throw new LabFailure(`the capture does not show the root zone with serial ${serial}`);
  return seen.time;
}

/** What the resolver's host sent to the root: the resolver itself, and its copy or cache. */
function rootTraffic({ cell, resolver, capture }: Observation, { local }: RootCacheDetails) {
  const label = local[resolver.id];
  const proxy = (label && cell.addresses.others?.[label]) || [];
  const ours = [...resolver.addresses, ...proxy];
  const messages = capture.messages.filter(
    ({ source, destination }) => ours.includes(source) || ours.includes(destination),
  );
  const roots = Object.values(cell.addresses.letters).flatMap(({ real, alternative }) => [
    ...real,
    ...alternative,
  ]);
  const toRoot = pairExchanges(messages).filter(({ query }) => roots.includes(query.destination));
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

/** Referrals within half a second of the first serve the same client query. */
function countFetches(steady: Exchange[]): RootCacheFields['fetches'] {
  const [first, ...more] = steady.filter(({ query }) => query.type !== 'DS').map(({ query }) => query.time);
  if (first === undefined) return 'never';
  return more.some((time) => time - first > 0.5) ? 'repeatedly' : 'once';
}

function read(observation: Observation) {
  const { cell } = observation;
  const details = cell.details as RootCacheDetails | undefined;
  if (!details?.answers) throw new LabFailure('cell.json does not describe the workload');
  const work = pairExchanges(observation.messages)
    .filter(({ query }) => cell.addresses.client.includes(query.source))
    .filter((exchange) => isSteady(exchange) || isMoving(exchange) || isMissing(exchange));
  const [first, last] = [work[0], work.at(-1)];
  if (!first || !last || work.length < details.queries) {
    throw new LabFailure(`the capture holds ${work.length} of the workload's ${details.queries} queries`);
  }
  const [start, end] = [first.query.time, (last.response ?? last.query).time];
  const [newSerial, newDelegation] = [timeOfSerial(observation, 2), timeOfSerial(observation, 3)];
  if (end < newDelegation + details.ttl) {
    throw new LabFailure('the workload ended within a TTL of the new delegation');
  }

  const { messages, toRoot, isUpkeep } = rootTraffic(observation, details);
  const between = (from: number, until: number) => (exchange: Exchange) =>
    exchange.query.time >= from && exchange.query.time < until;
  const during = toRoot.filter(between(start, end));
  const caused = during.filter(({ query }) => !isUpkeep(query));
  const steady = (from: number, until: number) => caused.filter(isSteady).filter(between(from, until));

  const { answers } = details;
  const isRight = (exchange: Exchange) => {
    if (isMissing(exchange)) return exchange.response?.rcode === NXDOMAIN;
    const right = isSteady(exchange) ? [answers.steady] : [answers.old, answers.new];
    return right.some((address) => gives(exchange, address));
  };
  const right = work.filter(isRight);
  const lastOld = right.findLast((exchange) => gives(exchange, answers.old))?.response?.time ?? 0;
  const lastMoving = work.findLast(isMoving);
  const fields: RootCacheFields = {
    rootQueries: caused.length,
    steadyQueries: [
      steady(start, newSerial).length,
      steady(newSerial, newDelegation).length,
      steady(newDelegation, end).length,
    ],
    missingQueries: caused.filter(isMissing).length,
    upkeepQueries: during.length - caused.length,
    fetches: countFetches(steady(start, newSerial)),
    existingMs: meanMs(right.filter((exchange) => !isMissing(exchange))),
    missingMs: meanMs(right.filter(isMissing)),
    staleSeconds: Math.round(10 * Math.max(0, lastOld - newDelegation)) / 10,
    followed: !!lastMoving && gives(lastMoving, answers.new),
    failures: work.length - right.length,
  };
  const causes = [
    fields.failures > 0 && `${fields.failures} of ${work.length} queries got no right answer`,
    lastMoving && gives(lastMoving, answers.old) && 'its last answer still came from the old operator',
  ];
  return [{ fields, messages, cause: causes.filter(Boolean).join('; ') || null }];
}

function tone({ failures, followed }: RootCacheFields): Judgement {
  if (failures > 0) return 'bad';
  return followed ? 'good' : 'doubtful';
}

export const rootCache: Reading<RootCacheFields> = {
  title: 'Root caching',
  about:
    'How often does each resolver ask the root for a TLD that stays the same, and how long does it serve old ' +
    'data after a delegation changes? "steady" counts queries at first / after a new serial / after the new delegation.',
  columns: {
    rootQueries: { title: 'root queries' },
    steadyQueries: { title: 'steady', text: ({ steadyQueries }) => steadyQueries.join(' / ') },
    missingQueries: { title: 'missing' },
    upkeepQueries: { title: 'upkeep' },
    fetches: { title: 'fetches' },
    existingMs: { title: 'existing ms' },
    missingMs: { title: 'missing ms' },
    staleSeconds: { title: 'old data s' },
    followed: { title: 'followed', tone: ({ followed }) => (followed ? 'good' : 'doubtful') },
    failures: { title: 'failures', tone: ({ failures }) => (failures > 0 ? 'bad' : 'neutral') },
  },
  read,
  outcome({ fetches, failures, followed }) {
    if (failures > 0) return 'failures';
    return `asks ${fetches}${followed ? '' : ', stale'}`;
  },
  tone,
};
