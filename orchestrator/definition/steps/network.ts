import { z } from 'zod';
import { MOST_DELAY_MS } from '../../../analysis/results/conditions.ts';
import { integer, word } from '../../../zones/from-text.ts';
import { duration, hasNoIssues, ipFamily, letters, percentage, text } from '../values.ts';

const effects = z.object({
  loss: percentage.optional().describe("The share of the resolvers' packets that is lost, such as 50%"),
  delay: text
    .refine((given) => !/^[\d.]*[1-9][\d.]*$/.test(given), 'give its unit, as in 30ms')
    .pipe(duration(MOST_DELAY_MS / 1000) as z.ZodType<number, string>)
    .optional()
    .describe('Added to each round trip, such as 30ms'),
  mtu: integer(1280, 1500).optional().describe('Responses cross a link with this MTU'),
  tcp: word(['blocked']).optional().describe("The resolvers' TCP is dropped"),
  fragments: word(['dropped']).optional().describe('All but the first fragment of a response is dropped'),
  icmp: word(['dropped']).optional().describe('Servers are not told that a packet was too large'),
  route: word(['none']).optional().describe("The resolvers' host has no route for the family"),
});

const faultSchema = z
  .strictObject({
    letters: letters.optional().describe('Only these letters (all)'),
    family: ipFamily.optional().describe('Only this IP family'),
    addresses: word(['old', 'every-server'])
      .optional()
      .describe(
        'Only root addresses that the zones no longer give; or those of all servers, and not only the root',
      ),
    ...effects.shape,
  })
  .refine((fault) => Object.keys(fault).some((key) => key in effects.shape), {
    error: 'say what happens, such as loss: 100%',
    when: hasNoIssues,
  })
  .refine(
    ({ letters, addresses }) => !(letters && addresses === 'every-server'),
    'every-server takes no letters',
  )
  .refine(({ route, family, letters, addresses }) => !route || (family && !letters && !addresses), {
    error: 'route: none needs a family, and takes neither letters nor addresses',
  });

export type NetworkFault = z.output<typeof faultSchema>;

export const networkSchema = z
  .union([word(['clear']), faultSchema], 'expected clear, or a fault such as { loss: 50% }')
  .describe('Adds a fault to the path between resolvers and root, or clears them all');
