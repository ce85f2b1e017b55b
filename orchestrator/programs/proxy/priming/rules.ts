import { z } from 'zod';
import { boolean, integer, word } from '../../../../zones/from-text.ts';

const bytes = integer(512, 4096);

const settings = z.strictObject({
  'udp-limit': bytes.describe("The largest UDP answer, if the query's EDNS size allows it"),
  'udp-limit-ipv4': bytes.optional().describe('The same over IPv4, if it differs'),
  'reach-limit': boolean.describe('Whether an answer may be exactly as large as the limit'),
  'shuffle-ns': boolean.describe('Whether the NS records come in random order'),
  'ns-signature': word(['before-addresses', 'after-addresses']).describe('Which gets the room first'),
  families: word(['both', 'ipv4', 'ipv6']).describe('Which addresses are given'),
  'max-names': integer(0, 13).describe('How many of the names get addresses'),
  'address-order': word(['own-family-first', 'by-name']).describe(
    "All of the query's IP family and then the other, or A and AAAA for each name",
  ),
  'split-rrsets': boolean.describe('Whether a part of an address RRset may be given'),
  'address-signatures': word(['with-rrset', 'after-name', 'never']).describe(
    "An RRset and its signature stand or fall together, or the signatures follow a name's RRsets",
  ),
  tc: word(['answer-incomplete', 'anything-left-out']).describe('When the TC flag is set'),
  'empty-if-tc': boolean.describe('Whether a truncated answer holds no records'),
});

/** How a simulated server builds its priming responses. */
export type Rules = z.output<typeof settings>;

/** What NSD does by default. */
const NSD: Rules = {
  'udp-limit': 1232,
  'reach-limit': true,
  'shuffle-ns': false,
  'ns-signature': 'before-addresses',
  families: 'both',
  'max-names': 13,
  'address-order': 'own-family-first',
  'split-rrsets': false,
  'address-signatures': 'with-rrset',
  tc: 'answer-incomplete',
  'empty-if-tc': true,
};

const PROPRIETARY: Rules = { ...NSD, 'shuffle-ns': true, 'address-order': 'by-name', 'empty-if-tc': false };

export const RULES = {
  x7: { ...PROPRIETARY, 'reach-limit': false, 'address-signatures': 'after-name', tc: 'anything-left-out' },
  x8: {
    ...PROPRIETARY,
    'ns-signature': 'after-addresses',
    'split-rrsets': true,
    'address-signatures': 'never',
  },
  'd-nsd': { ...NSD, 'udp-limit-ipv4': 1450 },
  'glue-none': { ...NSD, 'max-names': 0 },
  'glue-one': { ...NSD, 'max-names': 1 },
  'glue-v4-only': { ...NSD, families: 'ipv4' },
  'glue-v6-only': { ...NSD, families: 'ipv6' },
} satisfies Record<string, Rules>;

export const RULE_NAMES = Object.keys(RULES) as (keyof typeof RULES)[];

/** A user's own rules. What they leave out comes from `base`, or else from NSD's behaviour. */
export const rulesSchema = settings
  .partial()
  .extend({ base: word(RULE_NAMES).optional().describe('The rules that give every setting left out here') })
  .transform(({ base, ...own }): Rules => ({ ...(base ? RULES[base] : NSD), ...own }));

/** The real server behind the proxy gets this EDNS size, so that its other responses have the same limit. */
export const upstreamEdnsSize = (rules: Rules): number =>
  Math.max(rules['udp-limit'], rules['udp-limit-ipv4'] ?? 0);
