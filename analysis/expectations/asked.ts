import { LabFailure, type Observation } from '../analyzer.ts';
import type { Message } from '../capture/message.ts';
import { type DnsRecord, readRecords } from '../capture/records.ts';
import { isRightAnswer } from '../metrics/answers.ts';
import { type ClientExchange, clientExchanges, type Exchange, pairExchanges } from '../metrics/exchanges.ts';
import type { CellRecord } from '../results/cell.ts';
import { rcodeName } from '../trace/describe.ts';

type Test = CellRecord['tests'][number];

/** A test query and its result. */
export interface Asked extends ClientExchange {
  /** The answer section. */
  records: DnsRecord[];
  /** Such as `NOERROR`. Null if no answer came. */
  rcode: string | null;
  /** The code is NOERROR, and the test's answer is the only record of its type, under its name or at the end of its CNAMEs. */
  right: boolean;
}

export const answersOf = (response: Message | undefined): DnsRecord[] =>
  response ? readRecords(response).answer : [];

/**
 * Gives a function that finds a test query in the capture, or throws `LabFailure`. Each is found once,
 * so a test that is asked for again gives its repeat.
 */
export function testFinder({ cell, messages }: Observation): (test: Test | undefined) => Asked {
  const left = clientExchanges(pairExchanges(messages), cell.addresses.client);
  return (test) => {
    if (!test) throw new LabFailure('cell.json lacks a test query');
    const index = left.findIndex(({ query }) => query.name === test.name && query.type === test.type);
    const [exchange] = index < 0 ? [] : left.splice(index, 1);
    if (!exchange) throw new LabFailure(`the capture lacks the test query ${test.name} ${test.type}`);
    const { response } = exchange;
    const records = answersOf(response);
    const right = isRightAnswer(response, test, { only: true });
    return { ...exchange, records, rcode: response ? rcodeName(response.rcode) : null, right };
  };
}

/** Gives the queries sent from these addresses, each with its response. */
export const sentFrom = (addresses: string[], messages: Message[]): Exchange[] =>
  pairExchanges(messages).filter(({ query }) => addresses.includes(query.source));

/** Gives what the experiment wrote in `cell.json`. */
export function detailsOf<Details>({ cell }: Observation, key: keyof Details & string): Details {
  if (!cell.details?.[key]) throw new LabFailure("cell.json lacks the experiment's details");
  return cell.details as Details;
}

export const hasAd = ({ response }: Exchange): boolean => response?.flags.ad ?? false;

/** Gives a text such as `www.example. A got SERVFAIL`. */
export function describeFailure({ query, rcode }: Asked): string {
  const got = rcode === 'NOERROR' ? 'NOERROR without the right answer' : (rcode ?? 'no answer');
  return `${query.name} ${query.type} got ${got}`;
}
