import type { Definition } from '../../orchestrator/definition/definition.ts';
import { PROBE } from '../../orchestrator/definition/steps/ask.ts';
import type { Step } from '../../orchestrator/definition/steps/index.ts';
import { LETTERS } from '../../zones/addresses.ts';
import { type Change, TITLE } from './details.ts';

const DAY = 86_400;
const REVOCATION = Date.parse('2027-01-11') / 1000;

/** The twins have the tags of the real KSKs. */
const KEYS: Definition['keys'] = {
  ksk: { tag: 20326 },
  'ksk-2024': { role: 'ksk', tag: 38696 },
};

export const ECDSA_KSK = 'ecdsa-ksk';

/**
 * No cache can answer a probe, and its denial holds no address that a config might hide. The second probe has the
 * CD flag, so it gets an answer when only validation fails.
 */
const ASK = {
  ask: [
    { name: PROBE, type: 'DS' },
    { name: PROBE, type: 'DS', flags: ['cd' as const] },
  ],
  flags: ['rd' as const, 'ad' as const, 'do' as const],
  pause: 0,
  timeout: 5,
};

/** A step with a name begins a phase. The name says from when a failure in that phase holds. */
const days = (length: number, name?: string, every = 7): Step => ({
  ...{ name, advance: { seconds: length * DAY }, every: Math.min(every, length) * DAY },
  ...ASK,
});

const RESTART: Step[] = [{ restart: 'warm' }, ASK];

/** A resolver may listen before it has loaded its keys. */
const FIRST_ANSWERS: Step[] = [{ name: 'since 2026-10-11, when KSK-2024 began to sign', wait: 1 }, ASK];

const TODAY = { keys: KEYS, root: { publish: ['ksk', 'ksk-2024', 'zsk'], sign: ['ksk-2024', 'zsk'] } };
const [RSA, ECDSA] = [
  ['ksk-2024', 'zsk'],
  [ECDSA_KSK, 'ecdsa-zsk'],
];

/** Each change starts tomorrow, so that no time in a resolver's saved state lies ahead. */
const DEFINITIONS: Record<Change, (start: number) => Omit<Definition, 'title'>> = {
  today: (start) => ({ ...TODAY, start, steps: [...FIRST_ANSWERS, days(3), ...RESTART] }),
  revocation: (start) => ({
    ...{ ...TODAY, start },
    steps: [
      ...FIRST_ANSWERS,
      days(Math.max(3, (REVOCATION - start) / DAY)),
      { root: { revoke: ['ksk'] } },
      ...[days(35, 'from 2027-01-11, when KSK-2017 is revoked'), ...RESTART, days(35)],
      { root: { publish: RSA, revoke: [] } },
      ...[days(14, 'from 2027-03-22, when KSK-2017 is removed'), ...RESTART, days(7)],
    ],
  }),
  // This is a rehearsal after section 4.1.4 of RFC 6781, since ICANN has fixed no plan.
  algorithm: (start) => ({
    keys: {
      ...KEYS,
      [ECDSA_KSK]: { role: 'ksk', algorithm: 'ECDSAP256SHA256' },
      'ecdsa-zsk': { role: 'zsk', algorithm: 'ECDSAP256SHA256' },
    },
    ...{ start, root: { publish: RSA, sign: RSA } },
    steps: [
      ...FIRST_ANSWERS,
      { root: { sign: [...RSA, 'ecdsa-zsk'] } },
      days(7, 'once ECDSA signs beside RSA'),
      { root: { publish: [...RSA, ...ECDSA], sign: [...RSA, ...ECDSA] } },
      days(49, 'once the ECDSA keys are published'),
      { root: { revoke: ['ksk-2024'] } },
      days(14, 'once KSK-2024 is revoked'),
      { root: { publish: ECDSA, sign: ['zsk', ...ECDSA], revoke: [] } },
      days(7, 'once the RSA keys are gone'),
      { root: { sign: ECDSA } },
      ...[days(7, 'once ECDSA signs alone'), ...RESTART],
    ],
  }),
  renumbering: (start) => ({
    ...{ ...TODAY, start },
    steps: [
      ...FIRST_ANSWERS,
      { renumber: LETTERS },
      days(14, 'once the letters have moved', 1),
      { name: 'once the old addresses are dark', network: { addresses: 'old', loss: 100 } },
      { ...ASK, count: 2 },
    ],
  }),
  // The client asks for the root's NS set, so that even a resolver that primes late meets the new names.
  renaming: () => ({
    ...TODAY,
    steps: [
      { name: 'once the root servers have these names', wait: 2 },
      ...[ASK, { ...ASK, ask: [{ name: '.', type: 'NS' }] }, { wait: 1 }, { ...ASK, count: 2 }],
    ],
  }),
};

export const defineChange = (change: Change): Definition => ({
  title: TITLE,
  ...DEFINITIONS[change](Math.ceil(Date.now() / 1000 / DAY) * DAY),
});

/** A change that cannot be tested still gets its row, which says why. */
export const NOTHING: Definition = { title: TITLE, steps: [{ name: 'not tested', wait: 0 }] };
