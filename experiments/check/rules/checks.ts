import { missingAddresses } from './glue.ts';
import { ednsSize, randomPort, randomTarget, rdClear } from './queries.ts';
import { everyAddress, everyHint, overOneFamily } from './reach.ts';
import { primesOnExpiry, refreshAtLearned, repeatsAtMost } from './repeating.ts';
import { ednsHandled, fewerNames, learnsAddresses, primes, tcpFallback } from './responses.ts';
import { retryElsewhere, retrySoon } from './retry.ts';
import type { Judge } from './verdict.ts';

/** `guidance` is in the RFC without a key word. `advice` is rootlab's own. */
export type Level = 'MUST' | 'SHOULD' | 'guidance' | 'advice';

export interface Check {
  id: string;
  level: Level;
  /** The section of RFC 9609, if it has one. */
  section: string | null;
  /** The case of experiment.yaml that it judges. */
  case: string;
  title: string;
  judge: Judge;
}

/** A second or third try for missing glue is of little use, but it is no loop. */
const noLoop = repeatsAtMost(2);

const TABLE: [id: string, Level, section: string | null, caseName: string, Judge, title: string][] = [
  ['random-port', 'SHOULD', '3', 'cold-starts', randomPort, 'primes from a random source port'],
  ['rd-clear', 'SHOULD', '3', 'cold-starts', rdClear, 'primes with RD clear'],
  ['edns-size', 'SHOULD', '3', 'cold-starts', ednsSize, 'primes with EDNS and at least 1024 bytes'],
  ['edns-handled', 'SHOULD', '3', 'long-names', ednsHandled, 'handles a response of 1024 bytes'],
  ['only-when-needed', 'SHOULD', '3.1', 'ordinary', repeatsAtMost(0), 'primes only when needed'],
  ['loop-no-glue', 'SHOULD', '3.1', 'no-glue', noLoop, 'does not keep priming without glue'],
  ['loop-partial-glue', 'SHOULD', '3.1', 'partial-glue', noLoop, 'does not keep priming with partial glue'],
  ['primes-on-expiry', 'guidance', '3.1', 'expiry', primesOnExpiry, 'primes again when the NS set expires'],
  ['refresh-at-learned', 'SHOULD', '3.1', 'short-ttl', refreshAtLearned, 'refreshes at learned addresses'],
  ['retry-elsewhere', 'MUST', '3.1', 'silence', retryElsewhere, 'tries another address after silence'],
  ['random-target', 'SHOULD', '3.2', 'cold-starts', randomTarget, 'picks its target at random'],
  ['learns-over-builtin', 'SHOULD', '4.1', 'ordinary', learnsAddresses, 'learns over built-in hints'],
  ['learns-over-file', 'SHOULD', '4.1', 'hints-file', learnsAddresses, 'learns over a hints file'],
  ['fewer-names', 'SHOULD', '4.1', 'four-names', fewerNames, 'does not count on 13 names'],
  ['missing-addresses', 'guidance', '4.2', 'no-glue', missingAddresses, 'asks for missing addresses'],
  ['partial-glue', 'guidance', '4.2', 'partial-glue', missingAddresses, 'completes partial glue'],
  ['primes', 'advice', null, 'ordinary', primes, 'primes and resolves when nothing is wrong'],
  ['retry-soon', 'advice', null, 'silence', retrySoon, 'tries another address within 10 s'],
  ['tcp-fallback', 'advice', null, 'truncated', tcpFallback, 'falls back to TCP'],
  ['every-address', 'advice', null, 'one-name', everyAddress, 'uses every address of a name'],
  ['every-hint', 'advice', null, 'one-name-hints', everyHint, 'uses every address of a hinted name'],
  ['ipv4-only', 'advice', null, 'no-ipv6', overOneFamily(4), 'primes and resolves with IPv4 only'],
  ['ipv6-only', 'advice', null, 'no-ipv4', overOneFamily(6), 'primes and resolves with IPv6 only'],
];

export const CHECKS: Check[] = TABLE.map(([id, level, section, name, judge, title]) => ({
  ...{ id, level, section, judge, title },
  case: name,
}));

/** A resolver fails these by what it sent, so a part of its traffic is proof enough. */
export const LOOP_CHECKS = ['only-when-needed', 'loop-no-glue', 'loop-partial-glue'];

/** Names a check's source and its level. */
export const basisOf = ({ level, section }: Pick<Check, 'level' | 'section'>): string =>
  section ? `RFC 9609 ${section}, ${level}` : "rootlab's own advice";
