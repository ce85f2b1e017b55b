import type { Definition } from '../../orchestrator/definition/definition.ts';
import type { Cell } from '../../orchestrator/study/plan.ts';
import { labAddresses } from '../../zones/addresses.ts';
import { rootNames } from '../../zones/scheme.ts';

/** Delegations and negative answers live for `ttl` seconds, and the serial is checked every `refresh` seconds. */
export interface Timers {
  ttl: number;
  refresh: number;
}

/** Nothing expires within a cell. */
const EXPIRE = 3600;

const MOST_STAGGERED = 5;

/**
 * These TLDs move when `moving.` does. Each is first asked for `offset` rounds after the first of them, so
 * that the change finds their delegations at ages spread over the TTL.
 */
export function staggeredTlds(ttl: number) {
  const count = Math.min(ttl, MOST_STAGGERED);
  return Array.from({ length: count }, (_, index) => ({
    origin: `staggered-${index + 1}.`,
    offset: Math.floor((index * ttl) / count),
  }));
}

const movingTlds = (ttl: number) => ['moving.', ...staggeredTlds(ttl).map(({ origin }) => origin)];

/** The TLDs that move have two operators. Each gives an answer of its own, and the old one never stops. */
export const ANSWERS = { steady: labAddresses(42)[0], old: labAddresses(43)[0], new: labAddresses(44)[0] };

export const NEW_OPERATOR = labAddresses(62);

/** A phase is long enough for a copy to notice a change, and then for what resolvers hold to expire. */
export const phaseSeconds = ({ ttl, refresh }: Timers) => refresh + ttl + 3;

/** After one phase only the root's serial changes. After the next, the TLDs move to their new operator. */
export function define(timers: Timers, { scheme, wait }: Cell): Definition {
  const { ttl, refresh } = timers;
  const [moving, phase] = [movingTlds(ttl), phaseSeconds(timers)];
  const old = { ttl, signing: 'unsigned', host: 'old-operator', records: ['@ NS old', `* A ${ANSWERS.old}`] };
  const records = moving.flatMap((tld) => [
    `${tld} ${ttl} NS new.${tld}`,
    ...NEW_OPERATOR.map((address, index) => `new.${tld} ${ttl} ${index ? 'AAAA' : 'A'} ${address}`),
  ]);
  return {
    title: 'Root cache',
    ttl: { soa: ttl, delegation: ttl, ds: ttl },
    root: {
      records: `. ${ttl} SOA ${rootNames(scheme)[0]} hostmaster.example. 1 ${refresh} ${refresh} ${EXPIRE} ${ttl}`,
    },
    zones: {
      'steady.': { ttl, algorithm: 'ECDSAP256SHA256', records: `* A ${ANSWERS.steady}` },
      ...Object.fromEntries(moving.map((tld) => [tld, old])),
    },
    steps: [
      { wait: wait + 1 + phase },
      { root: {} },
      { wait: phase },
      { root: { remove: moving.map((name) => ({ name, type: undefined })), records } },
    ],
  };
}

/** Gives the new operator's version of a zone that moves. */
export const movedZone = (text: string, oldAddresses: string[]): string =>
  [...oldAddresses, ANSWERS.old]
    .reduce(
      (zone, old, index) => zone.replaceAll(`\t${old}\n`, `\t${[...NEW_OPERATOR, ANSWERS.new][index]}\n`),
      text,
    )
    .replace(/\bold\./g, 'new.');
