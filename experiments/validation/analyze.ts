import { type Analyzer, LabFailure, type Observation } from '../../analysis/analyzer.ts';
import type { Message } from '../../analysis/capture/message.ts';
import {
  type Asked,
  describeFailure,
  detailsOf,
  hasAd,
  testFinder,
} from '../../analysis/expectations/asked.ts';
import { isFromFile } from '../../analysis/expectations/observe.ts';
import type { Exchange } from '../../analysis/metrics/exchanges.ts';
import { isAtOrUnder } from '../../common/dns-names.ts';
import { type ForwarderDetails, refusesBogus, upstreamQueries } from './forwarding.ts';

type Kind = 'valid' | 'unsigned' | 'bogus';

interface ValidationDetails extends ForwarderDetails {
  /** Each zone holds the name of one test query. */
  trials: { flags: string[]; zones: Record<Kind, string> }[];
}

const nameFlags = (flags: string[]) => flags.join(' ').toUpperCase() || 'no flags';

const flagsOf = ({ edns, flags }: Message) =>
  nameFlags(
    Object.entries({ do: edns?.do, cd: flags.cd, ad: flags.ad }).flatMap(([name, set]) => (set ? name : [])),
  );

const isSigned = ({ records }: Asked) => records.some(({ type }) => type === 'RRSIG');
const wantsSignatures = ({ query }: Asked) => query.edns?.do ?? false;

/** These break RFC 4035, section 3.2, or RFC 6840, section 5.8, whoever validates. */
const VIOLATIONS: [string, (answers: Record<Kind, Asked>) => boolean][] = [
  ['the bogus name came with AD', ({ bogus }) => hasAd(bogus)],
  ['the unsigned name came with AD', ({ unsigned }) => hasAd(unsigned)],
  ['the bogus name was refused despite CD', ({ bogus }) => bogus.query.flags.cd && !bogus.right],
  [
    'AD was set without DO or AD in the query',
    ({ valid }) => hasAd(valid) && !wantsSignatures(valid) && !valid.query.flags.ad,
  ],
  [
    'signatures came without DO',
    ({ valid, bogus }) => [valid, bogus].some((asked) => isSigned(asked) && !wantsSignatures(asked)),
  ],
  [
    'signatures were missing despite DO',
    ({ valid, bogus }) =>
      [valid, bogus].some((asked) => asked.right && wantsSignatures(asked) && !isSigned(asked)),
  ],
];

const inZone = (exchanges: Exchange[], zone: string) =>
  exchanges.filter(({ query }) => isAtOrUnder(query.name, zone));

const fetched = (exchanges: Exchange[], zone: string, type: string) =>
  exchanges.some(({ query }) => query.name === zone && query.type === type);

/** A cell of the first release lists its trials. In later cells a zone's name gives its flags: `valid-do-cd.example.` */
function detailsIn(observation: Observation): ValidationDetails {
  const { cell } = observation;
  if (!isFromFile(cell)) return detailsOf<ValidationDetails>(observation, 'trials');
  const trials = cell.tests
    .flatMap(({ name }) => /^www\.valid-([a-z-]+)\./.exec(name)?.[1] ?? [])
    .map((flags) => {
      const zone = (kind: Kind) => `${kind}-${flags}.example.`;
      const zones = { valid: zone('valid'), unsigned: zone('unsigned'), bogus: zone('bogus') };
      return { flags: flags === 'none' ? [] : flags.split('-'), zones };
    });
  if (trials.length === 0) throw new LabFailure('cell.json lacks its test queries');
  return { forwarders: {}, ...cell.details, trials };
}

function read(observation: Observation) {
  const details = detailsIn(observation);
  const inAny = (name: string | null, zones: Record<Kind, string>) =>
    Object.values(zones).some((zone) => isAtOrUnder(name, zone));
  const { own, atServers } = upstreamQueries(observation, details, (name) =>
    details.trials.some(({ zones }) => inAny(name, zones)),
  );
  const find = testFinder(observation);

  return details.trials.map(({ flags, zones }) => {
    const variant = nameFlags(flags);
    const ask = (kind: Kind) => {
      const asked = find(observation.cell.tests.find(({ name }) => isAtOrUnder(name, zones[kind])));
      const sent = flagsOf(asked.query);
      if (sent !== variant)
        throw new LabFailure(`the test query ${asked.query.name} had ${sent}, not ${variant}`);
      return asked;
    };
    const answers = { valid: ask('valid'), unsigned: ask('unsigned'), bogus: ask('bogus') };
    const { valid, unsigned, bogus } = answers;
    const validates = refusesBogus([valid, unsigned], bogus);
    const violation = VIOLATIONS.find(([, applies]) => applies(answers))?.[0];
    const passedOn = own.find(
      ({ query }) => query.name === valid.query.name && query.type === valid.query.type,
    );
    const fields = {
      validates,
      followsFlags: validates === null ? null : !violation,
      validRcode: valid.rcode,
      validAd: hasAd(valid),
      validSignatures: isSigned(valid),
      unsignedRcode: unsigned.rcode,
      unsignedAd: hasAd(unsigned),
      unsignedSignatures: isSigned(unsigned),
      bogusRcode: bogus.rcode,
      bogusAd: hasAd(bogus),
      bogusSignatures: isSigned(bogus),
      dsFetched: fetched(own, zones.valid, 'DS'),
      dnskeyFetched: fetched(own, zones.valid, 'DNSKEY'),
      looksValidating: ['DS', 'DNSKEY'].every((type) => fetched(atServers, zones.valid, type)),
      upstreamFlags: passedOn ? flagsOf(passedOn.query) : null,
      validQueries: inZone(own, zones.valid).length,
      bogusQueries: inZone(own, zones.bogus).length,
      bogusServerQueries: inZone(atServers, zones.bogus).length,
    };
    const failed = validates === null && [valid, unsigned, bogus].find(({ right }) => !right);
    const messages = observation.messages.filter(({ name }) => inAny(name, zones));
    return { variant, fields, cause: failed ? describeFailure(failed) : violation, messages };
  });
}

export const analyzer: Analyzer<ReturnType<typeof read>[number]['fields']> = {
  title: 'Validation and query flags',
  about:
    'What does a client get for a valid, an unsigned and a bogus name, with each combination of DO, CD and AD? ' +
    '"refuses" and "accepts" are about the bogus name; "AD" and "sig" show what came with the valid one.',
  columns: {
    validates: { title: 'validates' },
    followsFlags: {
      title: 'follows the flags',
      grade: ({ followsFlags }) => (followsFlags === false ? 'doubtful' : 'neutral'),
    },
    validRcode: { title: 'valid: RCODE' },
    validAd: { title: 'valid: AD' },
    validSignatures: { title: 'valid: signatures' },
    unsignedRcode: { title: 'unsigned: RCODE' },
    unsignedAd: { title: 'unsigned: AD' },
    unsignedSignatures: { title: 'unsigned: signatures' },
    bogusRcode: { title: 'bogus: RCODE' },
    bogusAd: { title: 'bogus: AD' },
    bogusSignatures: { title: 'bogus: signatures' },
    dsFetched: { title: 'DS fetched' },
    dnskeyFetched: { title: 'DNSKEY fetched' },
    looksValidating: { title: 'the server saw both' },
    upstreamFlags: { title: 'flags sent upstream' },
    validQueries: { title: 'valid: queries' },
    bogusQueries: { title: 'bogus: queries' },
    bogusServerQueries: { title: 'bogus: queries at the server' },
  },
  read,
  outcome: ({ validates, validAd, validSignatures }) =>
    validates === null
      ? 'fails'
      : `${validates ? 'refuses' : 'accepts'}${validAd ? ' AD' : ''}${validSignatures ? ' sig' : ''}`,
  grade({ validates, followsFlags }) {
    if (validates === null) return 'bad';
    if (!followsFlags) return 'doubtful';
    return validates ? 'good' : 'neutral';
  },
};
