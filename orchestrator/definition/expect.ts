import { z } from 'zod';
import {
  COUNTS,
  type CountKey,
  type Expectation,
  NO_RESPONSE,
  RCODES,
  TRUNCATED,
} from '../../analysis/expectations/details.ts';
import { presentData } from '../../analysis/expectations/record-data.ts';
import { buildMatcher } from '../../analysis/results/names.ts';
import { unique } from '../../common/collections.ts';
import { boolean, listOf, word } from '../../zones/from-text.ts';
import type { Build } from '../software/build.ts';
import type { Location } from './location.ts';
import { readRecords, wireDataOf } from './records.ts';
import { duration, hasNoIssues, range, text, wordsOf } from './values.ts';

export const MOST_SECONDS = 120;

const fields = z.strictObject({
  rcode: wordsOf(word([...RCODES, NO_RESPONSE, TRUNCATED]))
    .optional()
    .describe(
      'Every query got this code, or one of these. NONE stands for no response, and TC for a truncated one',
    ),
  ad: boolean.optional().describe('Every response has, or lacks, the AD flag'),
  signed: boolean
    .optional()
    .describe('Every answer, or denial, has or lacks a signature. The query needs +do'),
  answer: listOf(text)
    .optional()
    .describe('Every answer holds a record with this data, or with each of these'),
  within: duration(MOST_SECONDS).optional().describe('Every query got a response in this time'),
  answers: range.optional().describe('Each answer section has this many records, signatures aside'),
  ...(Object.fromEntries(Object.keys(COUNTS).map((key) => [key, range.optional()])) as Record<
    CountKey,
    z.ZodOptional<typeof range>
  >),
});

export const expectSchema = fields
  .extend({
    for: z
      .record(z.string(), fields, 'expected expectations by resolver')
      .optional()
      .describe('By resolver glob, expectations that replace those of the same keys'),
  })
  .refine((expect) => Object.keys(expect).length > 0, { error: 'it is empty', when: hasNoIssues });

/** The common expectation comes first, under `*`, and then each of `for`. */
export type Expectations = [pattern: string, expectation: Expectation][];

const OF_QUERIES = ['rcode', 'ad', 'answer', 'within', 'answers', 'signed', 'answered'] as const;

/** Spells the data as the analysis spells what it finds in a response. */
async function spellAnswer(data: string, type: string, location: Location): Promise<string> {
  // YAML has taken the quotes off a text.
  const given = ['TXT', 'SPF'].includes(type) && !/^("|\\#)/.test(data) ? `"${data}"` : data;
  const owner = ['SOA', 'NSEC3PARAM'].includes(type) ? '.' : 'answer.';
  const line = `${owner} ${type} ${given.replace(/\s*\n\s*/g, ' ')}`;
  const [record] = await readRecords(line, { origin: '.', ttl: 0 }, location);
  return record ? presentData(type, await wireDataOf(record)) : data;
}

/** `asked` has the step's questions, each with all its flags. Of a workload's responses, only the codes are known. */
export async function readExpectations(
  { for: others = {}, ...common }: z.output<typeof expectSchema>,
  asked: { type: string; flags?: string[] }[] | 'workload',
  at: Location,
): Promise<Expectations> {
  const all: Expectations = [];
  const questions = asked === 'workload' ? [] : asked;
  const [type, ...more] = unique(questions.map((question) => question.type));
  for (const [index, [pattern, given]] of [['*', common] as const, ...Object.entries(others)].entries()) {
    const location = index === 0 ? at : at.at('for', pattern);
    if (!location.source.problems.attempt(location.where, () => buildMatcher(pattern))) continue;
    for (const key of OF_QUERIES.filter((one) => !type && given[one] !== undefined))
      if (asked !== 'workload')
        location.at(key).addError(`"${key}" is about a step's queries, and this step has no "ask".`);
      else if (key !== 'rcode' && key !== 'answered')
        location
          .at(key)
          .addError(
            `A workload's responses are only counted, so it can expect "rcode" and counts, but not "${key}".`,
          );
    if (given.answer && (more.length > 0 || type === 'ANY'))
      location.at('answer').addError('"answer" needs a step whose queries are all for one record type.');
    if (given.signed && questions.some(({ flags }) => !flags?.includes('do')))
      location.at('signed').addWarning('A resolver gives signatures only to a query with +do.');
    const answer: string[] = [];
    if (type && type !== 'ANY')
      for (const data of given.answer ?? [])
        answer.push(await spellAnswer(data, type, location.at('answer')));
    all.push([pattern, given.answer ? { ...given, answer } : given]);
  }
  return all;
}

export const expectationOf = (all: Expectations, build: Build): Expectation =>
  Object.assign(
    {},
    ...all.filter(([pattern]) => buildMatcher(pattern)(build.id, build.driver)).map(([, own]) => own),
  );
