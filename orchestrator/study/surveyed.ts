import { LETTERS } from '../../zones/addresses.ts';
import { RULES } from '../programs/proxy/priming/rules.ts';
import type { Setup, System } from './setups.ts';

// The packaged builds nearest to the surveyed ones. The last of each list serves where a suite is missing.
const BIND_9_16 = ['bind-9.16.*', 'bind-9.18.*', 'bind-*'];
const BIND_9_18 = ['bind-9.18.*', 'bind-9.16.*', 'bind-*'];
export const NSD = ['nsd-4.6.*', 'nsd-*'];
export const KNOT = ['knot-3.2.*', 'knot-[0-9]*'];

/** These settings give each group's priming responses, to the byte. */
const I = { group: 'I', build: BIND_9_16, settings: {} };
const II = { group: 'II', build: BIND_9_16, settings: { cookies: false, minimalResponses: true } };
const III = { group: 'III', build: NSD, settings: {} };
const IV = { group: 'IV', build: NSD, settings: {}, rules: RULES['d-nsd'] };
const V = { group: 'V', build: KNOT, settings: {} };
const VI = { group: 'VI', build: KNOT, settings: { ednsSize: 4096 } };
const VII = { group: 'VII', build: NSD, settings: {}, rules: RULES.x7 };
const VIII = { group: 'VIII', build: NSD, settings: {}, rules: RULES.x8 };

const WHAT_IFS = ['glue-none', 'glue-one', 'glue-v4-only', 'glue-v6-only'] as const;

/** These are the set-ups of the RSSAC028 implementation study (NLnet Labs and SIDN, 2023), Tables 1 and 2. */
export const SETUPS: Setup[] = [
  { ...I, id: 'c-bind', letter: 'c', surveyed: 'CentOS 7, later AlmaLinux 9; BIND 9.16.39' },
  { ...IV, id: 'd-nsd', letter: 'd', surveyed: 'NSD 4.1.20, EDNS size 1450' },
  { ...III, id: 'd-nsd-next', letter: 'd', follows: 'd-nsd', surveyed: 'NSD 4.6.1' },
  { ...II, id: 'e-bind', letter: 'e', mtu: 1480, surveyed: 'FreeBSD 13; BIND 9.16.39, MTU 1480' },
  { ...I, id: 'f-bind', letter: 'f', surveyed: 'FreeBSD 12 and 13; BIND 9.16.39' },
  { ...I, id: 'g-bind', letter: 'g', surveyed: 'BIND 9.16.29' },
  { ...III, id: 'h-nsd', letter: 'h', mss: { 6: 1220 }, surveyed: 'NSD 4.5.0, later 4.6.1; IPv6 MSS 1220' },
  { ...II, id: 'k-bind', letter: 'k', surveyed: 'CentOS 8; BIND 9.16.39' },
  {
    ...II,
    id: 'k-bind-next',
    letter: 'k',
    build: BIND_9_18,
    follows: 'k-bind',
    surveyed: 'CentOS 8; BIND 9.18.13',
  },
  { ...V, id: 'k-knot', letter: 'k', surveyed: 'Knot DNS 3.1.9' },
  { ...V, id: 'k-knot-next', letter: 'k', follows: 'k-knot', surveyed: 'Knot DNS 3.2.6' },
  { ...III, id: 'k-nsd', letter: 'k', surveyed: 'NSD 4.6.1' },
  { ...VI, id: 'l-knot', letter: 'l', surveyed: 'Ubuntu 18.04; Knot DNS 3.1.8, EDNS size 4096' },
  { ...III, id: 'l-nsd', letter: 'l', surveyed: 'Ubuntu 18.04; NSD 4.6.0' },
  { ...VII, id: 'x7', surveyed: 'proprietary' },
  { ...VIII, id: 'x8', surveyed: 'proprietary' },

  // These operators' set-ups fall in these groups, but which is whose is not public. The order is the
  // alphabet's, and says nothing about who runs what.
  { ...I, id: 'a-stand-in', letter: 'a', standIn: true },
  { ...II, id: 'b-stand-in', letter: 'b', standIn: true },
  { ...III, id: 'i-stand-in', letter: 'i', standIn: true },
  { ...V, id: 'j-stand-in', letter: 'j', standIn: true },
  { ...VII, id: 'm-stand-in-1', letter: 'm', standIn: true },
  { ...VIII, id: 'm-stand-in-2', letter: 'm', standIn: true },

  ...WHAT_IFS.map((id) => ({ id, build: NSD, settings: {}, rules: RULES[id], whatIf: true })),
];

/** This list has one set-up of each group, in the groups' order. */
export const GROUP_MEMBERS = ['c-bind', 'k-bind', 'k-nsd', 'd-nsd', 'k-knot', 'l-knot', 'x7', 'x8'];

const lettersOf = (setups: Setup[]) =>
  Object.fromEntries(
    LETTERS.map((letter) => [letter, setups.filter((setup) => setup.letter === letter).map(({ id }) => id)]),
  );

export const SYSTEMS: System[] = [
  {
    id: 'current',
    summary: 'each letter runs its surveyed set-ups; A, B, I, J and M run arbitrary stand-ins',
    letters: lettersOf(SETUPS.filter(({ follows }) => !follows)),
  },
  {
    id: 'next',
    summary: 'as current, with the upgrades that D and K had planned',
    letters: lettersOf(SETUPS.filter(({ id }) => !SETUPS.some(({ follows }) => follows === id))),
  },
];
