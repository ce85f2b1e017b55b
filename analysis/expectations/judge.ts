import type { Message } from '../capture/message.ts';
import {
  COUNTS,
  type Comparison,
  type CountKey,
  type Expectation,
  NO_RESPONSE,
  type Range,
} from './details.ts';
import { delayOf, type Measured } from './measure.ts';
import { answerData } from './record-data.ts';
import type { ClientQuery } from './traffic.ts';

const MAX_SHOWN = 3;
const SILENCE = 'no response';

const isIn = (value: number, { min = 0, max = Infinity }: Range) => value >= min && value <= max;

function formatRange({ min, max }: Range): string {
  if (min === max) return String(min);
  if (max === undefined) return `at least ${min}`;
  return min === undefined ? `at most ${max}` : `${min} to ${max}`;
}

const formatSeconds = (seconds: number) =>
  seconds < 1 ? `${Number((seconds * 1000).toFixed(1))} ms` : `${Number(seconds.toFixed(3))} s`;

const listSome = (texts: string[]) =>
  texts.slice(0, MAX_SHOWN).join(', ') + (texts.length > MAX_SHOWN ? ' and more' : '');

const describeUnanswered = ({ code, truncated }: ClientQuery) =>
  code !== NO_RESPONSE ? code : truncated ? 'TC, and no response over TCP' : SILENCE;

/** An error code may explain why an answer lacks something. */
const codeSuffix = ({ code }: ClientQuery) => (code === 'NOERROR' ? '' : ` (${code})`);

/** A denial has its signatures in the authority section. */
const hasSignature = ({ answer, authority }: Message) =>
  answer.signatures > 0 || (answer.records === 0 && authority.signatures > 0);

/** A test that every query of the step must pass. */
interface QueryTest {
  expected: string;
  holds(exchange: ClientQuery): boolean;
  /** Describes the response, if a query got one. */
  came(response: Message, exchange: ClientQuery): string;
}

type QueryKey = Exclude<keyof Expectation, CountKey>;

const QUERY_TESTS: { [Key in QueryKey]: (wanted: Required<Expectation>[Key]) => QueryTest } = {
  rcode: (codes) => ({
    expected: codes.map((code) => (code === NO_RESPONSE ? SILENCE : code)).join(' or '),
    holds: (exchange) => codes.includes(exchange.code),
    came: (_, { code }) => code,
  }),
  ad: (ad) => ({
    expected: String(ad),
    holds: ({ response }) => response?.flags.ad === ad,
    came: ({ flags }) => String(flags.ad),
  }),
  signed: (signed) => ({
    expected: String(signed),
    holds: ({ response }) => response !== undefined && hasSignature(response) === signed,
    came: (response, exchange) => `${hasSignature(response)}${codeSuffix(exchange)}`,
  }),
  answer: (data) => ({
    expected: listSome(data),
    holds: ({ query, response }) =>
      response !== undefined && data.every((one) => answerData(response, query.type).includes(one)),
    came: (response, exchange) =>
      listSome(answerData(response, response.type)) || `no such record${codeSuffix(exchange)}`,
  }),
  within: (seconds) => ({
    expected: `at most ${formatSeconds(seconds)}`,
    holds: (exchange) => (delayOf(exchange) ?? Infinity) <= seconds,
    came: (_, exchange) => formatSeconds(delayOf(exchange) ?? 0),
  }),
  answers: (range) => ({
    expected: formatRange(range),
    holds: ({ response }) => response !== undefined && isIn(response.answer.records, range),
    came: (response, exchange) => `${response.answer.records}${codeSuffix(exchange)}`,
  }),
};

/** Describes the responses to some queries, and keeps only what the description needs. */
class Sample {
  count = 0;
  readonly #texts = new Set<string>();
  #slowest?: ClientQuery;

  add(exchange: ClientQuery, test: QueryTest, bySlowest: boolean, times: number): void {
    this.count += times;
    const { response } = exchange;
    if (!response) this.#texts.add(describeUnanswered(exchange));
    else if (bySlowest) {
      if (!this.#slowest || Number(delayOf(exchange)) > Number(delayOf(this.#slowest)))
        this.#slowest = exchange;
    } else if (this.#texts.size <= MAX_SHOWN) this.#texts.add(test.came(response, exchange));
  }

  describe(test: QueryTest): string {
    const { response } = this.#slowest ?? {};
    const slowest =
      response && (this.count > 1 ? 'up to ' : '') + test.came(response, this.#slowest as ClientQuery);
    return listSome([...(slowest ? [slowest] : []), ...this.#texts]);
  }
}

function followQueries<Key extends QueryKey>(key: Key, expect: Expectation) {
  const wanted = expect[key] as Required<Expectation>[Key] | undefined;
  if (wanted === undefined) return [];
  const test = QUERY_TESTS[key](wanted);
  const [passed, failed] = [new Sample(), new Sample()];
  const add = (exchange: ClientQuery, times = 1): boolean => {
    const holds = test.holds(exchange);
    (holds ? passed : failed).add(exchange, test, key === 'within', times);
    return holds;
  };
  const compare = (): Comparison => {
    const [held, all] = [failed.count === 0, failed.count + passed.count];
    const share = !held && all > 1 ? ` for ${failed.count} of ${all} queries` : '';
    return { key, held, expected: test.expected, came: (held ? passed : failed).describe(test) + share };
  };
  return [{ add, compare }];
}

function compareCount(key: CountKey, range: Range, measured: Measured, limited: boolean): Comparison {
  const value = measured[COUNTS[key]];
  const comparison = { key, held: isIn(value, range), expected: formatRange(range), came: String(value) };
  // The client's traffic is always kept whole. Past the capture's limit, other counts are lower bounds.
  if (!limited || key === 'answered') return comparison;
  const undecided = comparison.held ? range.max !== undefined : value < (range.min ?? 0);
  return { ...comparison, came: `≥ ${value}`, undecided };
}

/** Compares each of a step's expectations with what the capture shows, as its queries are added. */
export function stepJudge(expect: Expectation) {
  const tests = (Object.keys(QUERY_TESTS) as QueryKey[]).flatMap((key) => followQueries(key, expect));
  return {
    /** Gives whether these queries met all that is expected of each. */
    add: (asked: ClientQuery[]): boolean =>
      asked.flatMap((one) => tests.map(({ add }) => add(one))).every(Boolean),
    /** Takes a workload's queries, of which only the code is known, and only that can be expected. */
    addCodes(rcodes: Record<string, number>): void {
      for (const [code, times] of Object.entries(rcodes))
        for (const { add } of tests) add({ code } as ClientQuery, times);
    },
    /** `limited` says that the capture hit its size limit. */
    compare: (measured: Measured, limited: boolean): Comparison[] => [
      ...tests.map(({ compare }) => compare()),
      ...(Object.keys(COUNTS) as CountKey[]).flatMap((key) =>
        expect[key] ? compareCount(key, expect[key], measured, limited) : [],
      ),
    ],
  };
}

export const spellComparison = ({ key, expected, came, cannotFail }: Comparison): string =>
  `${key}: expected ${expected}, got ${came}${cannotFail ? `, which cannot fail because ${cannotFail}` : ''}`;
