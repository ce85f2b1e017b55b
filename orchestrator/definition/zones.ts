import { z } from 'zod';
import { boolean, integer, ttl, word } from '../../zones/from-text.ts';
import { algorithmSchema } from './keys.ts';
import { recordsSchema } from './records.ts';
import { hasNoIssues, ipFamily, NAME, NAME_RULE, text } from './values.ts';

/** Padding is worked out for the signatures of this algorithm. */
export const PADDED_ALGORITHM = 'ECDSAP256SHA256';

export const PADDING_RULE = 'a zone with "pad" is signed, and with algorithm 13';

export const fitsPadding = ({
  pad,
  signing,
  algorithm = PADDED_ALGORITHM,
}: {
  pad?: number;
  signing?: string;
  algorithm?: string;
}) => !pad || (signing !== 'unsigned' && algorithm === PADDED_ALGORITHM);

const zoneFields = z
  .strictObject({
    records: recordsSchema.optional(),
    signing: word(['nsec', 'nsec3', 'nsec3-opt-out', 'unsigned', 'bogus'])
      .optional()
      .describe(
        'bogus is nsec with bad signatures over its records and delegations, so its children fail too. Without records, all signatures are bad but those over its keys (nsec)',
      ),
    ds: z
      .union([boolean, word(['wrong'])], 'expected true, false or wrong')
      .optional()
      .describe('Whether its parent has a DS for it, or one that matches no key'),
    algorithm: algorithmSchema.optional(),
    keys: integer(1, 99)
      .optional()
      .describe('The number of its KSK and ZSK. Another number gives it other keys (1)'),
    ttl: ttl
      .optional()
      .describe('The TTL of its delegation, its negative answers, and records that state none'),
    host: text
      .refine((name) => NAME.test(name), NAME_RULE)
      .transform((name) => name.toLowerCase())
      .optional()
      .describe('Serve it from a server of this name, and not from the helper host'),
    pad: integer(512, 4096)
      .optional()
      .describe('Pads the signed answers for its A and AAAA records to this many bytes'),
  })
  .refine(fitsPadding, { error: PADDING_RULE, when: hasNoIssues });

export type GivenZone = z.output<typeof zoneFields>;

export const zonesSchema = z
  .record(
    z.string(),
    z.preprocess((value) => value || {}, zoneFields),
    'expected zones by their origin',
  )
  .describe('More zones by origin, which the lab delegates and serves');

const ednsSize = integer(512, 4096).optional().describe('The largest answer over UDP');

export const hostsSchema = z
  .record(
    z.string(),
    z.strictObject({
      family: ipFamily.optional().describe('It has an address in this IP family alone'),
      'edns-size': ednsSize,
    }),
    'expected hosts by name',
  )
  .transform((given, context) => {
    const hosts = new Map(Object.entries(given).map(([name, own]) => [name.toLowerCase(), own]));
    if (hosts.size < Object.keys(given).length)
      context.addIssue({ code: 'custom', message: 'a host is given twice' });
    return Object.fromEntries(hosts);
  })
  .describe('Settings for the servers that zones name as their host');

export type Hosts = z.output<typeof hostsSchema>;

export const serverOptionsSchema = z
  .strictObject({ 'edns-size': ednsSize })
  .describe('Settings that every root server gets, whatever its set-up');
