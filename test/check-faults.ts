import { join } from 'node:path';
import { CHECKS } from '../experiments/check/rules/checks.ts';
import { LETTERS, publishedAddresses } from '../zones/addresses.ts';

/** A build of check-resolver.mjs that has these faults. */
export function defineResolver(faults, { letters = LETTERS, hintsFile = true } = {}) {
  const hints = letters.flatMap((letter) => publishedAddresses(letter, 'real')).join();
  const program = [process.execPath, join(import.meta.dirname, 'check-resolver.mjs')];
  const args = ['{{ipv4}}', '{{ipv6}}', faults, hints, ...(hintsFile ? ['{{hints-file}}'] : [])];
  return { driver: 'custom', command: [...program, ...args] };
}

const NA = 'not applicable';
const all = (result, ids) => Object.fromEntries(ids.map((id) => [id, result]));
export const passes = (...ids) => all('pass', ids);
const fails = (...ids) => all('fail', ids);
const skips = (...ids) => all(NA, ids);

const RETRIES = ['retry-elsewhere', 'retry-soon'];
const REPEATS = ['only-when-needed', 'loop-no-glue', 'loop-partial-glue'];
const GLUE = ['missing-addresses', 'partial-glue'];
const LEARNS = ['learns-over-builtin', 'learns-over-file'];

/**
 * Each group is one call of `rootlab check`: its cases, and for each fault of check-resolver.mjs the checks of
 * those cases that a resolver with only that fault must not pass.
 */
export const GROUPS = [
  {
    cases: ['silence'],
    faults: {
      stubborn: fails(...RETRIES),
      'no-retry': fails(...RETRIES),
      'two-at-once': fails(...RETRIES),
      'slow-retry': fails('retry-soon'),
      'waits-long': { ...fails('retry-soon'), ...skips('retry-elsewhere') },
    },
  },
  {
    cases: ['cold-starts'],
    faults: {
      'counts-ports': fails('random-port'),
      'one-port': fails('random-port'),
      'sets-rd': fails('rd-clear'),
      'small-edns': fails('edns-size'),
      'no-edns': fails('edns-size'),
      'first-target': fails('random-target'),
      'five-letters': fails('random-target'),
      'favourite-target': fails('random-target'),
    },
  },
  {
    cases: ['ordinary', 'hints-file', 'no-glue', 'partial-glue'],
    faults: {
      'primes-each-time': fails(...REPEATS),
      'primes-on-timer': fails(...REPEATS),
      'primes-in-burst': fails(...REPEATS),
      'loops-with-no-glue': fails('loop-no-glue'),
      'loops-with-partial-glue': fails('loop-partial-glue'),
      'no-address-queries': fails(...GLUE),
      'one-address': fails(...GLUE),
      'only-a': fails(...GLUE),
      'content-with-some': fails('partial-glue'),
      'content-with-one-family': fails('partial-glue'),
      'mixes-hints': fails(...LEARNS),
      'keeps-file-hints': fails('learns-over-file'),
      'fails-aaaa': fails('primes'),
      'never-primes': { ...skips(...REPEATS, ...GLUE, ...LEARNS), ...fails('primes') },
    },
  },
  {
    cases: ['no-ipv6', 'no-ipv4', 'truncated'],
    faults: { 'no-ipv4': fails('ipv4-only'), 'no-ipv6': fails('ipv6-only'), 'no-tcp': fails('tcp-fallback') },
  },
  {
    cases: ['expiry', 'short-ttl'],
    faults: {
      'never-expires': { ...fails('primes-on-expiry'), ...skips('refresh-at-learned') },
      'refreshes-once': fails('primes-on-expiry'),
      'refreshes-at-hints': fails('refresh-at-learned'),
    },
  },
  {
    cases: ['four-names', 'long-names'],
    faults: {
      'wants-13': fails('fewer-names'),
      'keeps-hints': skips('fewer-names', 'edns-handled'),
      'small-buffer': fails('edns-handled'),
      'tcp-when-large': fails('edns-handled'),
    },
  },
  {
    cases: ['one-name', 'one-name-hints'],
    faults: {
      'last-address': fails('every-address'),
      'last-hint': fails('every-hint'),
      'skips-first-hint': fails('every-hint'),
    },
  },
].map((group) => ({
  ...group,
  ids: CHECKS.filter((check) => group.cases.includes(check.case)).map(({ id }) => id),
}));

/** It has four letters built in, and takes no hints file. */
export const FOUR_FAULTS = {
  build: defineResolver('two-at-once,never-expires,one-address,two-letters', {
    letters: [...'abcd'],
    hintsFile: false,
  }),
  expected: {
    ...fails(...RETRIES, 'primes-on-expiry', ...GLUE, 'random-target'),
    ...skips('refresh-at-learned', 'learns-over-file', 'every-hint'),
  },
};

/** The result of each check, for the resolver whose id ends so. */
export const resultsOf = (rows, end) =>
  Object.fromEntries(
    rows
      .filter(({ resolver }) => resolver.endsWith(end))
      .map(({ variant, result, error }) => [variant, error ?? result]),
  );
