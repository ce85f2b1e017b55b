import { z } from 'zod';
import { MOST_DELAY_MS } from '../../../analysis/results/conditions.ts';
import { familyOf } from '../../../common/address-pair.ts';
import { LETTERS } from '../../../zones/addresses.ts';
import { fromText, integer, word } from '../../../zones/from-text.ts';
import { changePath, type PathFault } from '../path-rules.ts';
import { type Stage, stepKind } from '../step-kind.ts';
import { duration, isSound, letters, text } from '../values.ts';

const SHARE = 'expected a share from 0% to 100%, with its percent sign';

const effects = z.object({
  loss: text
    .transform((given) =>
      Number(/^(\d{1,3}(?:\.\d{1,2})?) ?%$/.exec(given)?.[1] ?? (given === '0' ? 0 : NaN)),
    )
    .pipe(z.number(SHARE).max(100, SHARE))
    .optional()
    .describe("The share of the resolvers' packets that is lost, such as 50%"),
  delay: text
    .refine((given) => !/^[\d.]*[1-9][\d.]*$/.test(given), 'give its unit, as in 30ms')
    .pipe(duration(MOST_DELAY_MS / 1000) as z.ZodType<number, string>)
    .optional()
    .describe('Added to each round trip, such as 30ms'),
  mtu: integer(1280, 1500).optional().describe('Of a link on the way to the resolvers'),
  tcp: word(['blocked']).optional(),
  fragments: word(['dropped']).optional().describe('All but the first fragment of a response'),
  icmp: word(['dropped']).optional().describe('The errors that tell a server of the MTU'),
  route: word(['none']).optional().describe("The resolvers' host has no route for the family"),
});

const faultSchema = z
  .strictObject({
    letters: letters.optional().describe('Only these letters (all)'),
    family: fromText(
      (given) => Number(given.replace(/^(ip)?v/i, '')),
      z.literal([4, 6], 'expected 4 or 6'),
    ).optional(),
    addresses: word(['old', 'every-server'])
      .optional()
      .describe(
        'Only root addresses that the zones no longer give; or those of all servers, and not only the root',
      ),
    ...effects.shape,
  })
  .refine((fault) => Object.keys(fault).some((key) => key in effects.shape), {
    error: 'say what happens, such as loss: 100%',
    when: isSound,
  })
  .refine(
    ({ letters, addresses }) => !(letters && addresses === 'every-server'),
    'every-server takes no letters',
  )
  .refine(({ route, family, letters, addresses }) => !route || (family && !letters && !addresses), {
    error: 'route: none needs a family, and takes neither letters nor addresses',
  });

function addressesOf({ letters = LETTERS, addresses, family }: z.output<typeof faultSchema>, stage: Stage) {
  const { root, scenario } = stage;
  const published = addresses === 'old' ? root.published() : [];
  const all =
    addresses === 'every-server'
      ? scenario.gateway.routes.flatMap((route) => route.addresses)
      : letters.flatMap((letter) => root.addresses[letter] ?? []);
  return [...new Set(all)].filter((one) => !published.includes(one) && (!family || familyOf(one) === family));
}

const losesPackets = (fault: PathFault) =>
  Object.keys(fault).some((key) => key in effects.shape && key !== 'delay');

export const network = stepKind({
  verb: 'network',
  keys: {
    network: z
      .union([word(['clear']), faultSchema], 'expected clear, or a fault such as { loss: 50% }')
      .describe('Adds a fault to the path between resolvers and root, or clears them all'),
  },
  plan: ({ network: fault }) => ({
    stage(stage) {
      const before = stage.faults;
      stage.faults = fault === 'clear' ? [] : [...before, { ...fault, addresses: addressesOf(fault, stage) }];
      stage.scenario.lossy ||= stage.faults.some(losesPackets);
      if (stage.faults.some(({ delay }) => delay)) stage.scenario.rootDelay ??= 0;
      return changePath(stage.scenario, before, stage.faults);
    },
  }),
});
