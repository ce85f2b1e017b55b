import {
  type Analyzer,
  type Column,
  type Judgement,
  LabFailure,
  type Observation,
} from '../../analysis/analyzer.ts';
import { readRecords } from '../../analysis/capture/records.ts';
import { pairExchanges } from '../../analysis/metrics/exchanges.ts';
import { rootAddresses } from '../../analysis/results/addresses.ts';
import type { CellRecord } from '../../analysis/results/cell.ts';
import { rcodeName } from '../../analysis/trace/describe.ts';

/** These are the application's lookups, in order. The first shows that the stub works at all. */
export type Lookup = 'first' | 'bare' | 'dotted' | 'signed' | 'bogus';

/** After a lookup the application asks for this name, at the address that it got. */
export const reportName = (lookup: Lookup): string => `${lookup}.lookup.`;

export type SearchDetails = {
  /** This is the root server name that is looked up. */
  name: string;
  /** These are the stubs that take DNS queries. */
  listening: string[];
};

/** `captured` is the address of the name's twin in the search domain. */
type Found = 'root' | 'captured' | 'nothing';

export interface SearchFields {
  name: string;
  bare: Found;
  dotted: Found;
  direct: Found | null;
  dnskey: string | null;
  validates: boolean;
}

function ownerOf({ addresses }: CellRecord, address: string | undefined): Found | 'www' {
  if (address === undefined || addresses.helper.includes(address)) return 'nothing';
  if (addresses.others?.impostor?.includes(address)) return 'captured';
  if (addresses.others?.www?.includes(address)) return 'www';
  if (rootAddresses({ addresses }).has(address)) return 'root';
  throw new LabFailure(`a lookup gave ${address}, which no zone of the lab holds`);
}

function read({ cell, resolver, messages }: Observation): SearchFields {
  const { name, listening } = cell.details as SearchDetails;
  const ledTo = (lookup: Lookup) => {
    const report = messages.find((message) => !message.response && message.name === reportName(lookup));
    if (!report) throw new LabFailure(`the capture lacks the outcome of the lookup "${lookup}"`);
    return ownerOf(cell, report.destination);
  };
  if (ledTo('first') !== 'www') throw new LabFailure('the stub could not resolve an ordinary name');

  const asked = pairExchanges(messages).filter(({ query }) => cell.addresses.client.includes(query.source));
  const responseTo = (type: string) => {
    const exchange = asked.find(({ query }) => query.name === name && query.type === type);
    if (!exchange) throw new LabFailure(`the capture lacks the test query ${name} ${type}`);
    return exchange.response;
  };
  const askedDirectly = () => {
    const [forAddress, forKey] = [responseTo('A'), responseTo('DNSKEY')];
    const record = forAddress && readRecords(forAddress).answer.find(({ type }) => type === 'A');
    return {
      direct: ownerOf(cell, record?.data) as Found,
      dnskey: forKey ? rcodeName(forKey.rcode) : 'no answer',
    };
  };
  return {
    name,
    bare: ledTo('bare') as Found,
    dotted: ledTo('dotted') as Found,
    ...(listening.includes(resolver.id) ? askedDirectly() : { direct: null, dnskey: null }),
    validates: ledTo('signed') === 'www' && ledTo('bogus') === 'nothing',
  };
}

const GRADES: Record<Found, Judgement> = { root: 'good', nothing: 'doubtful', captured: 'bad' };
const OUTCOMES: Record<Found, string> = { root: 'root server', nothing: 'not found', captured: 'captured' };

const foundColumn = (field: 'bare' | 'dotted' | 'direct', title: string): Column<SearchFields> => ({
  title,
  grade: ({ [field]: found }) => (found ? GRADES[found] : 'neutral'),
});

const worstOf = ({ bare, dotted, direct }: SearchFields): Found =>
  (['captured', 'nothing'] as const).find((found) => [bare, dotted, direct].includes(found)) ?? 'root';

export const analyzer: Analyzer<SearchFields> = {
  title: 'Search lists',
  about:
    "The search domain holds a twin of each root server name. Does a lookup of a root server's name give " +
    "the root server's address, the twin's (captured) or nothing? The outcome is the worst of a stub's lookups.",
  columns: {
    name: { title: 'name' },
    bare: foundColumn('bare', 'without final dot'),
    dotted: foundColumn('dotted', 'with final dot'),
    direct: foundColumn('direct', 'DNS query'),
    dnskey: { title: 'DNSKEY query' },
    validates: { title: 'validates' },
  },
  read: (observation) => [{ fields: read(observation) }],
  outcome: (fields) => `${OUTCOMES[worstOf(fields)]}${fields.validates ? ', validates' : ''}`,
  grade: (fields) => GRADES[worstOf(fields)],
};
