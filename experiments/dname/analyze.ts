import type { Analyzer, Observation } from '../../analysis/analyzer.ts';
import {
  type Asked,
  answersOf,
  describeFailure,
  detailsOf,
  hasAd,
  sentFrom,
  testFinder,
} from '../../analysis/expectations/asked.ts';
import { fileDetails, isFromFile } from '../../analysis/expectations/observe.ts';
import type { Exchange } from '../../analysis/metrics/exchanges.ts';
import { rootAddresses } from '../../analysis/results/addresses.ts';
import { isAtOrUnder } from '../../common/dns-names.ts';

const TLDS = ['variant.', 'original.'];

/** Resolvers look these up when they please, so such queries are not counted. */
const NAME_SERVERS = TLDS.map((tld) => `ns.${tld}`);

/** This query follows the cell's four tests: a name, the same again, its sibling, and a name in an unsigned child. */
const THE_RECORD = { name: 'variant.', type: 'DNAME', answer: 'original.' };

/** A cell of the first release has no variables, and states this in its details. */
const areTldsSigned = (observation: Observation): boolean =>
  isFromFile(observation.cell)
    ? fileDetails(observation.cell).variables.tld !== 'unsigned'
    : detailsOf<{ signed: boolean; tlds: string[] }>(observation, 'tlds').signed;

const cnameTtl = ({ query, records }: Asked) =>
  records.find(({ name, type }) => name === query.name && type === 'CNAME')?.ttl ?? null;

function read(observation: Observation) {
  const { cell, resolver, messages } = observation;
  const signed = areTldsSigned(observation);
  const find = testFinder(observation);
  const test = (number: number) => find(cell.tests[number]);
  const [first, repeat, sibling, unsigned, direct] = [test(0), test(1), test(2), test(3), find(THE_RECORD)];

  const roots = rootAddresses(cell);
  const upstream = sentFrom(resolver.addresses, messages).filter(
    ({ query: { name } }) => TLDS.some((tld) => isAtOrUnder(name, tld)) && !NAME_SERVERS.includes(name ?? ''),
  );
  const between = (from: Asked, to: Asked) =>
    upstream.filter(({ query }) => query.time >= from.query.time && query.time < to.query.time);
  const toRoot = (exchanges: Exchange[]) => exchanges.filter(({ query }) => roots.has(query.destination));
  const forFirst = toRoot(between(first, repeat));
  const synthesised = toRoot(upstream)
    .flatMap(({ response }) => answersOf(response))
    .find(({ type }) => type === 'CNAME');

  const site = [first, repeat, sibling];
  const wrong = [...site, unsigned].find(({ right }) => !right);
  const wrongAd = [...site, unsigned].find((asked) => hasAd(asked) !== (signed && asked !== unsigned));
  const allHave = (type: string, data?: string) =>
    site.every(({ records }) => records.some((r) => r.type === type && (!data || r.data === data)));
  const fields = {
    rightAnswer: !wrong,
    ad: site.every(hasAd),
    adRight: wrong ? null : !wrongAd,
    dnamePassed: allHave('DNAME'),
    dnameSigned: allHave('RRSIG', 'DNAME'),
    dnameQuery: direct.right ? 'DNAME' : direct.rcode === 'NOERROR' ? 'no data' : direct.rcode,
    serverCnameTtl: synthesised?.ttl ?? null,
    firstCnameTtl: cnameTtl(first),
    repeatCnameTtl: cnameTtl(repeat),
    siblingCnameTtl: cnameTtl(sibling),
    repeatQueries: between(repeat, sibling).length,
    siblingQueries: between(sibling, unsigned).length,
    rootQueries: toRoot(between(repeat, unsigned)).length,
    firstRootQueries: forFirst.length,
    firstRootTcp: forFirst.filter(({ query }) => query.transport === 'tcp').length,
    otherRootQueries: toRoot(between(unsigned, direct)).length,
  };
  const adCause = wrongAd && `${wrongAd.query.name} came ${hasAd(wrongAd) ? 'with' : 'without'} AD`;
  return [{ fields, cause: wrong ? describeFailure(wrong) : adCause }];
}

type DnameFields = ReturnType<typeof read>[number]['fields'];

const asksRootAgain = ({ rootQueries, otherRootQueries }: DnameFields) =>
  rootQueries > 0 || otherRootQueries > 0;

export const analyzer: Analyzer<DnameFields> = {
  title: 'DNAME in the root',
  about:
    'Do names resolve and validate under a TLD that is a DNAME in the root, and does the root get more queries? ' +
    '"TCP" marks a resolver that asked the root over TCP for the first name, and "asks root" one that went ' +
    'back to the root for a later name. Compare "root queries, first" with that under a delegation.',
  columns: {
    rightAnswer: { title: 'right answer', grade: ({ rightAnswer }) => (rightAnswer ? 'neutral' : 'bad') },
    ad: { title: 'AD' },
    adRight: {
      title: 'AD just where due',
      grade: ({ adRight }) => (adRight === false ? 'doubtful' : 'neutral'),
    },
    dnamePassed: { title: 'DNAME passed on' },
    dnameSigned: { title: 'with its signature' },
    dnameQuery: { title: 'query for the DNAME' },
    serverCnameTtl: { title: 'CNAME TTL at the root' },
    firstCnameTtl: { title: 'CNAME TTL, first' },
    repeatCnameTtl: { title: 'CNAME TTL, repeat' },
    siblingCnameTtl: { title: 'CNAME TTL, sibling' },
    repeatQueries: { title: 'queries for the repeat' },
    siblingQueries: { title: 'queries for the sibling' },
    rootQueries: { title: 'of both, to the root' },
    firstRootQueries: { title: 'root queries, first' },
    firstRootTcp: { title: 'of those, over TCP' },
    otherRootQueries: { title: 'root queries, other child' },
  },
  read,
  outcome(fields) {
    if (!fields.rightAnswer) return 'fails';
    const marks = [fields.ad && 'AD', fields.firstRootTcp > 0 && 'TCP', asksRootAgain(fields) && 'asks root'];
    return ['right', ...marks].filter(Boolean).join(', ');
  },
  grade(fields) {
    if (!fields.rightAnswer) return 'bad';
    return fields.adRight && !asksRootAgain(fields) ? 'good' : 'doubtful';
  },
};
