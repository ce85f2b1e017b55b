import { z } from 'zod';
import { sum } from '../../../common/collections.ts';
import { decimal, integer } from '../../../zones/from-text.ts';
import { LIMITS } from '../limits.ts';
import { duration, hasNoIssues, labSpan, percentage, text } from '../values.ts';
import { ASK_KEYS } from './ask.ts';

/** Thirds that are rounded to whole numbers add up too. */
export const addsUp = (shares: Record<string, number | undefined>): boolean =>
  Math.abs(sum(Object.values(shares).map((share = 0) => share)) - 100) <= 1;

export const ADDS_UP = { error: 'the shares must add up to 100%', when: hasNoIssues };

const mixSchema = z
  .strictObject({
    popular: percentage.optional().describe("Names under the root's TLDs, by Zipf's law"),
    junk: percentage.optional().describe("Names under 1,000 TLDs that do not exist, by Zipf's law"),
    chromium: percentage.optional().describe('Single labels of 7 to 15 random letters'),
  })
  .refine(addsUp, ADDS_UP);

export const workloadSchema = z
  .strictObject({
    file: text.optional().describe('A dnsperf query file, or a capture whose client queries are replayed'),
    mix: mixSchema.optional().describe('In place of a file: the shares of made-up names'),
    seed: integer(0, 1e9).optional().describe('Another seed gives a mix other names (1)'),
    names: integer(1, 200_000).optional().describe('How many popular names a mix has (2000)'),
    zipf: decimal(0, 5).optional().describe("The exponent of Zipf's law in a mix (1)"),
    count: integer(1, LIMITS.workload)
      .optional()
      .describe('How many queries (all of a file, which starts again if it has fewer)'),
    over: labSpan
      .optional()
      .describe('They are spread over this much lab time (as fast as they are answered)'),
    every: labSpan.optional().describe('With "over", the length of a tick (a 96th of it)'),
    concurrency: integer(1, 100)
      .optional()
      .describe('How many are open at once (1 with "over", or else 100)'),
    'give-up': duration(LIMITS.seconds, 1)
      .optional()
      .describe('A resolver gets no more queries once those that failed have taken this long (60s)'),
    flags: ASK_KEYS.flags,
    timeout: ASK_KEYS.timeout,
  })
  .superRefine((given, context) => {
    const ofMix = (['seed', 'names', 'zipf'] as const).find((key) => given[key] !== undefined);
    const message =
      (!given.file === !given.mix && 'give either "file" or "mix"') ||
      (given.mix && !given.count && 'a mix needs a "count"') ||
      (given.file && ofMix && `"${ofMix}" is about a mix, and a file is sent as it is`) ||
      (given.every && !given.over && '"every" needs "over"');
    if (message) context.addIssue({ code: 'custom', message });
  })
  .describe('Sends every resolver many queries, from a file or made up');
