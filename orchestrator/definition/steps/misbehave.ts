import { BlockList, isIP } from 'node:net';
import { z } from 'zod';
import { canonicalAddress } from '../../../analysis/capture/address.ts';
import { RCODES } from '../../../analysis/expectations/details.ts';
import { familyOf } from '../../../common/address-pair.ts';
import { boolean, word } from '../../../zones/from-text.ts';
import { recordsSchema } from '../records.ts';
import { hasNoIssues, letters, nameAndType, percentage, text, wordsOf } from '../values.ts';

/** The gateway routes none of these, or the lab's own hosts lie in them. */
const UNROUTED = new BlockList();
for (const prefix of '0.0.0.0/8 127.0.0.0/8 169.254.0.0/16 172.20.0.0/15 224.0.0.0/3 ::/127 fd00::/64 fe80::/10 ff00::/8'.split(
  ' ',
)) {
  const [first = '', length] = prefix.split('/');
  UNROUTED.addSubnet(first, Number(length), `ipv${familyOf(first)}`);
}

const address = text
  .transform((given) => (isIP(given) && canonicalAddress(given)) || '')
  .refine(Boolean, { error: 'expected old, every-server, or a list of IP addresses', abort: true })
  .refine(
    (given) => !UNROUTED.check(given, `ipv${familyOf(given)}`),
    'no server can have that address in the lab',
  );

const GROUPS = ['old', 'every-server'] as const;

const effects = z.object({
  rcode: word(RCODES.slice(0, 11)).optional().describe('They answer with this code and no records'),
  answer: recordsSchema
    .optional()
    .describe(
      'They answer with authority from these records, and else with NODATA. The word nodata gives no records',
    ),
  as: word(['resolver'])
    .optional()
    .describe('A recursive resolver that does not validate answers in their place'),
  strip: wordsOf(word(['glue', 'signatures']))
    .optional()
    .describe('Takes the additional addresses, or all signatures, out of the answer'),
  truncate: boolean.optional().describe('Every answer over UDP has TC and no records'),
  edns: word(['formerr', 'dropped']).optional().describe('What becomes of a query with EDNS'),
  tcp: word(['reset']).optional().describe('A connection is reset when a query arrives on it'),
});

const ruleSchema = z
  .strictObject({
    letters: letters.optional().describe('Only these letters (all)'),
    addresses: z
      .union([word(GROUPS), wordsOf(address)], 'expected old, every-server, or a list of IP addresses')
      .optional()
      .describe(
        'Only root addresses that the zones no longer give; those of all servers; or a list, in which an address that no server has is a stranger that serves the root zone',
      ),
    match: nameAndType
      .transform(({ name, type }) => [name, type].filter(Boolean).join(' '))
      .optional()
      .describe('Only queries for NAME TYPE, or for NAME and all below it'),
    share: percentage
      .transform((share) => `${share}%`)
      .optional()
      .describe('Only this share of the queries, such as 30%'),
    ...effects.shape,
  })
  .refine(
    (rule) =>
      Array.isArray(rule.addresses) ||
      Object.entries(rule).some(([key, value]) => key in effects.shape && value),
    { error: 'say what the servers do, such as rcode: REFUSED', when: hasNoIssues },
  )
  .refine(
    ({ rcode, answer, as }) => [rcode, answer, as].filter(Boolean).length < 2,
    'give only one of rcode, answer and as',
  )
  .refine(
    ({ letters, addresses = 'old' }) => !letters || addresses === 'old',
    'letters go only with addresses: old',
  );

export type Misbehaviour = z.output<typeof ruleSchema>;

export const misbehaveSchema = z
  .union([word(['clear']), ruleSchema], 'expected clear, or a rule such as { letters: e, rcode: REFUSED }')
  .describe('Adds a rule by which root servers answer wrongly, or clears them all');
