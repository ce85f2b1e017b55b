import { ednsSize, randomPort, randomTarget, rdClear } from './queries.ts';
import { everyAddress, overOneFamily } from './reach.ts';
import { onlyWhenNeeded, refreshAtLearned, retryElsewhere } from './repeating.ts';
import { fewerNames, learnsAddresses, missingAddresses, primes, tcpFallback } from './responses.ts';
import type { Judge } from './verdict.ts';

/** The lab runs. */
export type CheckCase =
  | 'cold-starts'
  | 'ordinary'
  | 'hints-file'
  | 'short-ttl'
  | 'silence'
  | 'four-names'
  | 'no-glue'
  | 'truncated'
  | 'one-name'
  | 'no-ipv6'
  | 'no-ipv4';

/** `guidance` is in the RFC without a key word. `advice` is rootlab's own. */
export type Level = 'MUST' | 'SHOULD' | 'guidance' | 'advice';

export interface Check {
  id: string;
  level: Level;
  /** Of RFC 9609. */
  section: string | null;
  case: CheckCase;
  title: string;
  judge: Judge;
}

const TABLE: [id: string, Level, section: string | null, CheckCase, Judge, title: string][] = [
  ['random-port', 'SHOULD', '3', 'cold-starts', randomPort, 'primes from a random source port'],
  ['rd-clear', 'SHOULD', '3', 'cold-starts', rdClear, 'primes with RD clear'],
  ['edns-size', 'SHOULD', '3', 'cold-starts', ednsSize, 'primes with EDNS and at least 1024 bytes'],
  ['only-when-needed', 'SHOULD', '3.1', 'ordinary', onlyWhenNeeded, 'primes only when needed'],
  ['refresh-at-learned', 'SHOULD', '3.1', 'short-ttl', refreshAtLearned, 'refreshes at learned addresses'],
  ['retry-elsewhere', 'MUST', '3.1', 'silence', retryElsewhere, 'tries another address after silence'],
  ['random-target', 'SHOULD', '3.2', 'cold-starts', randomTarget, 'picks its target at random'],
  ['fewer-names', 'SHOULD', '4.1', 'four-names', fewerNames, 'does not count on 13 names'],
  ['missing-addresses', 'guidance', '4.2', 'no-glue', missingAddresses, 'asks for missing addresses'],
  ['primes', 'advice', null, 'ordinary', primes, 'primes and resolves when nothing is wrong'],
  ['tcp-fallback', 'advice', null, 'truncated', tcpFallback, 'falls back to TCP'],
  ['learns-over-builtin', 'advice', null, 'ordinary', learnsAddresses, 'learns over built-in hints'],
  ['learns-over-file', 'advice', null, 'hints-file', learnsAddresses, 'learns over a hints file'],
  ['every-address', 'advice', null, 'one-name', everyAddress, 'uses every address of a name'],
  ['ipv4-only', 'advice', null, 'no-ipv6', overOneFamily(4), 'works with IPv4 only'],
  ['ipv6-only', 'advice', null, 'no-ipv4', overOneFamily(6), 'works with IPv6 only'],
];

export const CHECKS: Check[] = TABLE.map(([id, level, section, name, judge, title]) => ({
  ...{ id, level, section, judge, title },
  case: name,
}));

/** Who says so, and how firmly. */
export const basisOf = ({ level, section }: Pick<Check, 'level' | 'section'>): string =>
  section ? `RFC 9609 ${section}, ${level}` : "rootlab's own advice";
