import { z } from 'zod';
import { LETTERS } from './addresses.ts';
import { boolean, fromText, integer, ttl, word } from './from-text.ts';

export const ALGORITHMS = [
  'RSASHA256',
  'RSASHA512',
  'ECDSAP256SHA256',
  'ECDSAP384SHA384',
  'ED25519',
  'ED448',
] as const;

export type Algorithm = (typeof ALGORITHMS)[number];

const bits = integer(1024, 4096);
const letter = word(LETTERS);

const ttls = z.strictObject({
  soa: ttl.optional().describe("The root's SOA and its negative answers (86400)"),
  ns: ttl.optional().describe("The root's own NS records and their addresses (518400)"),
  a: ttl.optional().describe("The root servers' A records, in every zone (that of ns or server-zone)"),
  aaaa: ttl.optional().describe('The same for their AAAA records'),
  delegation: ttl.optional().describe('Delegations and glue in the root (172800)'),
  ds: ttl.optional().describe('DS records in the root (86400)'),
  dnskey: ttl.optional().describe("The root's keys (172800)"),
  'server-zone': ttl.optional().describe('The records of a root server zone (3600000)'),
});

/** This is one entry under `define.schemes`. */
export const schemeSchema = z.strictObject({
  base: z
    .union([z.string(), z.number()])
    .transform((id) => String(id).trim())
    .optional()
    .describe('The scheme that gives every setting left out here'),
  names: z.string().optional().describe('The root server names, such as "{letter}.dns."'),
  zone: z.string().optional().describe('The zone that holds their addresses: ".", "dns." or "{letter}.dns."'),
  parent: z
    .string()
    .optional()
    .describe(
      'An existing top-level domain above that zone, which the lab stands in for (net. needs no mention)',
    ),
  signed: boolean.optional().describe('Whether that zone is signed (true)'),
  letters: fromText((text) => text.split(/[\s,]+/), z.array(letter).min(1))
    .optional()
    .describe('The letters that the root lists (a to m)'),
  algorithm: word(ALGORITHMS).optional().describe('Of the root and the root server zones (RSASHA256)'),
  'ksk-bits': bits.optional().describe('The size of an RSA key-signing key (2048)'),
  'zsk-bits': bits.optional().describe('The size of an RSA zone-signing key (2048)'),
  ttl: z
    .union(
      [ttl, ttls],
      `expected a TTL such as 300 or 2d, or one for any of ${Object.keys(ttls.shape).join(', ')}`,
    )
    .optional()
    .describe('The TTL of the root NS records and their addresses, or of each kind of record'),
});

export type SchemeDefinition = z.output<typeof schemeSchema>;

type GivenTtls = z.output<typeof ttls>;

export type Ttls = GivenTtls & Required<Omit<GivenTtls, 'a' | 'aaaa'>>;
