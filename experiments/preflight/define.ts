import { spellDate } from '../../analysis/trace/lab-time.ts';
import { unique } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { InputError } from '../../common/input-error.ts';
import type { Definition } from '../../orchestrator/definition/definition.ts';
import type { Question } from '../../orchestrator/definition/steps/ask.ts';
import type { Step } from '../../orchestrator/definition/steps/index.ts';
import { type Anchor, tagOf } from '../../zones/anchors.ts';
import { keyTag } from '../../zones/key-tag.ts';
import { checkZonemd, keysOf, type Signature, type SignedRoot, usualTime } from '../../zones/signed-root.ts';
import type { ZoneFacts } from './facts.ts';

export interface Preflight {
  zone: SignedRoot;
  /** This is the lab's time, in seconds since 1970. */
  at: number;
  anchors: Anchor[];
  previous?: SignedRoot;
}

/** Resolvers retry each bad answer at many servers. If nothing can validate, this many TLDs are enough to show it. */
const SAMPLE_TLDS = 20;

/** The previous zone's signatures must outlast the start of the resolvers by this much. */
const WARMING_SECONDS = 120;

const KEYS = '. DNSKEY';

const isValidAt = (time: number) => (one: Signature) => one.inception <= time && time < one.expiration;

const firstToExpire = ({ signatures }: SignedRoot) =>
  signatures.reduce((first, one) => (one.expiration < first.expiration ? one : first));

/** Finds what the zone's dates and key tags give away. A fault that is `general` keeps most answers from validating. */
function findFaults({ zone, at, anchors, previous }: Preflight): { text: string; general: boolean }[] {
  const valid = zone.signatures.filter(isValidAt(at));
  const covered = new Set(valid.map(({ covers }) => covers));
  const lapsed = zone.signatures.filter(({ covers }) => !covered.has(covers));
  const faults = [];
  for (const [verb, date] of [
    ['expired', 'expiration'],
    ['begins', 'inception'],
  ] as const) {
    const own = lapsed.filter(({ expiration }) => expiration <= at === (date === 'expiration'));
    const first = own.find(({ covers }) => covers === KEYS) ?? own[0];
    if (!first) continue;
    const more =
      own.length > 1
        ? `, and ${count(own.length - 1, 'other')} ${verb === 'expired' ? 'expired' : 'begin too late'} as well`
        : '';
    const text = `The signature over ${first.covers} ${verb}${verb === 'begins' ? ' only' : ''} on ${spellDate(first[date])} UTC${more}.`;
    faults.push({ text, general: first.covers === KEYS || own.length > 5 * SAMPLE_TLDS });
  }
  const tagsOver = (isKeys: boolean) =>
    unique(zone.signatures.flatMap(({ covers, tag }) => ((covers === KEYS) === isKeys ? tag : [])));
  const trusted = anchors.flatMap(({ dnskey }) =>
    keysOf(zone)
      .filter((key) => dnskey.endsWith(key))
      .map(keyTag),
  );
  if (!tagsOver(true).some((tag) => trusted.includes(tag)))
    faults.push({
      text: `No trust anchor signs ${KEYS}: the anchors have the tags ${anchors.map(tagOf).join(', ')}, and its signatures ${tagsOver(true).join(', ') || 'are missing'}.`,
      general: true,
    });
  const cached = previous ? keysOf(previous).map(keyTag) : tagsOver(false);
  if (!tagsOver(false).some((tag) => cached.includes(tag)))
    faults.push({
      text: `The ZSK ${tagsOver(false).join(', ')} signs the zone, and the previous zone did not publish it.`,
      general: true,
    });
  return faults;
}

const check = (name: string, ask: Question[], rcode = 'NOERROR'): Step => ({
  ...{ name, ask, pause: 0, flags: ['rd', 'ad', 'do'] },
  expect: { rcode: [rcode], ad: true },
});

/** Gives the last time up to `at` at which the previous zone could fill a cache. */
function findWarmingTime({ at }: Preflight, previous: SignedRoot): number {
  const time = Math.min(at, firstToExpire(previous).expiration - WARMING_SECONDS);
  if (time >= usualTime(previous) - 3600) return time;
  throw new InputError(
    `--previous: its signatures are not all valid at any time up to ${spellDate(at)} UTC. Are the zones swapped?`,
  );
}

/**
 * Defines the four checks. With a previous zone, the lab starts on that, and switches to the file at `path`.
 * The planner must be given the zones and the anchors as `preloaded`.
 */
export async function definePreflight(preflight: Preflight, path: string): Promise<Definition> {
  const { zone, at, anchors, previous } = preflight;
  const tlds = unique(zone.records.flatMap(({ name, type }) => (type === 'NS' && name !== '.' ? name : [])));
  const faults = findFaults(preflight);
  const asked = faults.some(({ general }) => general) ? tlds.slice(0, SAMPLE_TLDS) : tlds;
  const [ns, dnskey] = ['NS', 'DNSKEY'].map((type) => ({ name: '.', type })) as [Question, Question];
  const apex = [check('priming', [ns]), check('keys', [dnskey])];
  // A resolver can deny a name from a cached NSEC record. So the denial comes first, and sorts after every TLD.
  const below = [
    check('denial', [{ name: 'zzzz-no-such-tld.', type: 'A' }], 'NXDOMAIN'),
    ...(asked.length > 0
      ? [
          check(
            'delegations',
            asked.map((name) => ({ name, type: 'DS' })),
          ),
        ]
      : []),
  ];
  const start = previous ? findWarmingTime(preflight, previous) : at;
  const { covers, expiration } = firstToExpire(zone);
  const facts: ZoneFacts = {
    ...{ serial: zone.serial, at, anchorTags: anchors.map(tagOf), tlds: tlds.length, asked: asked.length },
    firstExpiry: { covers, time: expiration },
    zonemd: await checkZonemd(zone),
    faults: faults.map(({ text }) => text),
    previous: previous && { serial: previous.serial, age: at - start },
  };
  const warm: Step[] = [
    check('previous', [ns, dnskey]),
    ...(start < at ? [{ advance: { seconds: at - start } }] : []),
    { 'root-zone': path },
    ...below,
    { restart: 'cold', settle: 0 },
    ...apex,
  ];
  return {
    title: 'Preflight of a signed root zone',
    ...{ signatures: 'keep', start, defaults: facts },
    anchor: { mode: 'static' },
    steps: previous ? warm : [...apex, ...below],
  };
}
