import { groupsOf, unique } from '../../common/collections.ts';
import { type Answer, countAddresses } from './answers.ts';

/** A property is null if no answer could have shown it. */
type Holds = boolean | null;

const some = <T>(evidence: T[], test: (item: T) => boolean): Holds =>
  evidence.length > 0 ? evidence.some(test) : null;
const every = <T>(evidence: T[], test: (item: T) => boolean): Holds =>
  evidence.length > 0 ? evidence.every(test) : null;

const lacksNsSignature = ({ query, signatures }: Answer) => query.do && !signatures.includes('NS');
const isInRoot = ({ scheme }: Answer) => scheme.inRoot;
const isSignedBelowRoot = ({ scheme }: Answer) => !scheme.inRoot && scheme.signed;
const isTruncated = ({ tc }: Answer) => tc;
const signsAddresses = ({ signatures }: Answer) => signatures.some((type) => type === 'A' || type === 'AAAA');

/** Gives the answers with their NS records and any signature over them, but fewer addresses than come over TCP. */
const shortOfAddresses = (answers: Answer[]) =>
  answers.filter(
    (answer) =>
      answer.names.length > 0 &&
      !lacksNsSignature(answer) &&
      answers.some(
        ({ scheme, query, ip, addresses }) =>
          scheme.id === answer.scheme.id &&
          query.id === 'tcp' &&
          ip === answer.ip &&
          addresses.length > answer.addresses.length,
      ),
  );

function prefersOwnFamily(answers: Answer[]): Holds {
  const partial = shortOfAddresses(answers).filter(({ addresses }) => addresses.length > 0);
  const pairs = groupsOf(partial, ({ scheme, query }) => [scheme.id, query.id]).filter(
    ({ length }) => length === 2,
  );
  const gain = (pair: Answer[], type: 'A' | 'AAAA', own: 4 | 6) =>
    pair.reduce((sum, answer) => sum + countAddresses(answer, type) * (answer.ip === own ? 1 : -1), 0);
  return some(pairs, (pair) => gain(pair, 'A', 4) > 0 && gain(pair, 'AAAA', 6) > 0);
}

function variesOrder(answers: Answer[]): Holds {
  const schemes = groupsOf(
    answers.filter(({ names }) => names.length > 1),
    ({ scheme }) => scheme.id,
  );
  return some(schemes, (own) => unique(own.map(({ names }) => names.join())).length > 1);
}

function interlaces(answers: Answer[]): Holds {
  const namesWith = ({ addresses }: Answer, wanted: string) =>
    unique(addresses.filter(({ type }) => type === wanted).map(({ name }) => name)).length;
  const evidence = answers.filter((answer) => namesWith(answer, 'A') > 1 && namesWith(answer, 'AAAA') > 1);
  return some(
    evidence,
    ({ addresses }) => addresses.filter(({ type }, at) => type !== addresses[at - 1]?.type).length > 2,
  );
}

/** These are the rows of the study's Table 13, each judged from one server's answers alone. */
export const PROPERTIES: Record<string, (answers: Answer[]) => Holds> = {
  'Answers DNS cookies': (answers) => some(answers, ({ cookie }) => cookie),
  'Truncated answers are empty': (answers) =>
    every(answers.filter(isTruncated), ({ names, addresses }) => names.length + addresses.length === 0),
  'Sets TC if addresses do not fit': (answers) => every(shortOfAddresses(answers), isTruncated),
  'Prefers addresses to the NS signature': (answers) =>
    some(answers.filter(lacksNsSignature), ({ addresses }) => addresses.length > 0),
  'Leaves out in-zone addresses': (answers) =>
    every(answers.filter(isInRoot), ({ addresses }) => addresses.length === 0),
  "Prefers the query's IP family": prefersOwnFamily,
  'Signs in-zone addresses': (answers) => some(answers.filter(isInRoot), signsAddresses),
  'Signs out-of-zone addresses': (answers) => some(answers.filter(isSignedBelowRoot), signsAddresses),
  'Varies the order of NS records': variesOrder,
  'Interlaces A and AAAA': interlaces,
};
