import { z } from 'zod';
import { decimal, integer, listOf, word } from '../../../zones/from-text.ts';
import { NUMBER, type QueryFlag } from '../../programs/client/pattern.ts';
import { MOST_SECONDS } from '../expect.ts';
import { LIMITS } from '../limits.ts';
import { duration, labDate, labSpan, nameAndType, text, wordsOf } from '../values.ts';

/** In a file, the word `probe` without a dot stands for this name, which has a fresh number in each query. */
export const PROBE = `probe-${NUMBER}.`;

export interface Question {
  name: string;
  type: string;
  /** These join the flags of its step. */
  flags?: QueryFlag[];
}

const flag = word(['rd', 'ad', 'do', 'cd']);

export const isAskable = (type = 'A'): boolean => !['AXFR', 'IXFR', 'OPT', 'TSIG'].includes(type);

const askable = nameAndType.refine(({ type }) => isAskable(type), 'a client cannot ask for that type');

const parts = z.object({ asked: askable, isProbe: z.boolean(), flags: z.array(flag) });

/** As for dig, flags such as `+do` may follow. */
const question = text
  .transform((value): z.input<typeof parts> => {
    const [asked = '', ...flags] = value.replace(/\s+/g, ' ').split(' +');
    return { asked, isProbe: /^probe( |$)/i.test(asked.normalize('NFKC')), flags };
  })
  .pipe(parts)
  .transform(
    ({ asked, isProbe, flags }): Question => ({
      name: isProbe ? PROBE : asked.name,
      type: asked.type ?? 'A',
      ...(flags.length > 0 && { flags }),
    }),
  );

export const ASK_KEYS = {
  ask: listOf(question).describe(
    'NAME TYPE, or a list of those. The name probe is a fresh one in the root. Flags such as +do may follow each',
  ),
  count: integer(1, LIMITS.queries).optional().describe('How many times (1)'),
  rate: decimal(0.01, LIMITS.rate).optional().describe('Queries a second, answered or not (10)'),
  pause: duration(LIMITS.seconds)
    .optional()
    .describe('In place of a rate: wait for each response, and then this long'),
  timeout: duration(MOST_SECONDS, 0.1)
    .optional()
    .describe('After this much silence a query is unanswered (12s)'),
  flags: wordsOf(flag, 0).optional().describe('The flags of each query (rd, ad)'),
  transport: word(['udp', 'tcp'])
    .optional()
    .describe('Only this one (UDP, and TCP after a truncated response)'),
  spread: duration(60).optional().describe("The resolvers' first queries are spread over this time (120ms)"),
};

const until = z.union(
  [labSpan.transform((seconds) => ({ seconds })), labDate.transform((date) => ({ date }))],
  'expected a time of whole seconds such as 40d, or a date such as 2026-10-11',
);

export const ADVANCE_KEYS = {
  ...z.object(ASK_KEYS).partial().shape,
  advance: until.describe('Lets this much lab time pass, such as 40d, or all up to this date'),
  every: labSpan.optional().describe('The clock moves in ticks of this length, and "ask" follows each'),
};
