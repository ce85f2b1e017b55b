import { type Analyzer, LabFailure, type Observation } from '../../analysis/analyzer.ts';
import { answersOf, describeFailure, detailsOf, testFinder } from '../../analysis/expectations/asked.ts';
import type { Exchange } from '../../analysis/metrics/exchanges.ts';
import { isAtOrUnder } from '../../common/dns-names.ts';
import { type ForwarderDetails, refusesBogus, upstreamQueries } from '../validation/forwarding.ts';

/** In the paper, probes count for 5 s after the target query, and a key for two hours around it. */
export const WINDOW_SECONDS = 5;
const KEY_SECONDS = 7200;
const THRESHOLD_PERCENT = 90;

/** The cell's tests are a valid and a bogus name, from zones that the remover does not touch. */
export interface CheckRepeatDetails extends ForwarderDetails {
  zone: string;
  /** The proxy that removes signatures has these addresses. */
  remover: string[];
  removes: boolean;
  /** Every probe name has this address. */
  answer: string;
  /** Each resolver has its own trials. A target is a CNAME for its probe. */
  trials: Record<string, { target: string; probe: string }[]>;
}

export function verdictOf(trials: number, validating: number) {
  if (trials === 0) return null;
  if (validating === trials) return 'validator';
  return 100 * (trials - validating) >= THRESHOLD_PERCENT * trials ? 'non-validator' : 'mixed';
}

const hasRecord = ({ response }: Exchange, type: string) =>
  answersOf(response).some((record) => record.type === type);

const queriesFor = (exchanges: Exchange[], name: string, type = 'A') =>
  exchanges.filter(({ query }) => query.name === name && query.type === type);

/** A remover that does not do its job would make every validator look like none. */
function checkRemover(probes: Exchange[], removes: boolean): void {
  const first = probes.find((probe) => hasRecord(probe, 'A'));
  if (!first?.query.edns?.do || hasRecord(first, 'RRSIG') !== removes) return;
  const did = removes ? 'left the signature on' : 'was off, yet there was no signature on';
  throw new LabFailure(`the remover ${did} the first answer for ${first.query.name}`);
}

/** A query that is sent again before its answer came is a time-out, and would pass for a validator's repeat. */
function checkNoTimeout([first, second]: Exchange[]): void {
  if (first?.response && second && second.query.time < first.response.time) {
    throw new LabFailure(
      `the remover was so slow that ${first.query.name} was asked again before it answered`,
    );
  }
}

/** Judges one trial by the remover's traffic alone, as the paper does. The result is empty if no query reached the remover. */
function judgeTrial(log: Exchange[], keys: Exchange[], target: string, probe: string) {
  // A query of any type draws the CNAME, and a cache then has no need to ask for the address.
  const start = log.find(({ query }) => query.name === target)?.query.time;
  if (start === undefined) return [];
  const [first, ...again] = queriesFor(log, probe).filter(
    ({ query }) => query.time - start <= WINDOW_SECONDS,
  );
  const repeat = again.find((exchange) => hasRecord(exchange, 'RRSIG'));
  const hasKey = keys.some(({ query }) => Math.abs(query.time - start) <= KEY_SECONDS);
  const moved = repeat && repeat.query.destination !== first?.query.destination;
  return [{ repeated: !!repeat, validating: !!repeat && hasKey, moved: !!moved }];
}

function describeCause({ fields, removes, upstream, valid, bogus }: Measured): string | undefined {
  const { own, forwarded } = upstream;
  const { verdict, verdictRight, validates, trials, repeatedTrials, resolverRepeats, dnskeyFetched } = fields;
  if (validates === null) return describeFailure(valid.right ? bogus : valid);
  if (verdict === null) return 'no target query reached the remover';
  if (verdictRight !== false) return undefined;
  if (!removes && validates && repeatedTrials === 0) return 'the remover was off, and no probe was repeated';
  if (validates && !dnskeyFetched) return 'the remover gave out no key for the zone';
  if (!validates && forwarded && resolverRepeats === 0 && own.every(({ query }) => query.flags.cd)) {
    return 'its forwarder repeated the probes, but the resolver asked it with CD, and got the bogus name';
  }
  const seen = `the remover saw a repeat within ${WINDOW_SECONDS} s in ${repeatedTrials} of ${trials} trials`;
  return forwarded && resolverRepeats > repeatedTrials
    ? `${seen}, though the resolver asked its forwarder again in ${resolverRepeats}`
    : seen;
}

function measure(observation: Observation) {
  const details = detailsOf<CheckRepeatDetails>(observation, 'trials');
  const { zone, remover, removes, answer } = details;
  const planned = details.trials[observation.resolver.id];
  if (!planned) throw new LabFailure('cell.json lacks the trials of this resolver');
  const find = testFinder(observation);
  const [valid, bogus] = [find(observation.cell.tests[0]), find(observation.cell.tests[1])];
  const asked = planned.map(({ target }) => find({ name: target, type: 'A', answer }));

  const names = [zone, ...observation.cell.tests.map(({ name }) => name)];
  const upstream = upstreamQueries(observation, details, (name) =>
    names.some((ours) => isAtOrUnder(name, ours)),
  );
  const log = upstream.atServers.filter(({ query }) => remover.includes(query.destination));
  for (const probes of planned.map(({ probe }) => queriesFor(log, probe))) {
    checkRemover(probes, removes);
    checkNoTimeout(probes);
  }
  const keys = queriesFor(log, zone, 'DNSKEY').filter((exchange) => hasRecord(exchange, 'DNSKEY'));
  const trials = planned.flatMap(({ target, probe }) => judgeTrial(log, keys, target, probe));

  const count = (key: keyof (typeof trials)[number]) => trials.filter((trial) => trial[key]).length;
  const verdict = verdictOf(trials.length, count('validating'));
  const validates = refusesBogus([valid], bogus);
  const fields = {
    verdict,
    validates,
    verdictRight:
      verdict === null || validates === null ? null : verdict === (validates ? 'validator' : 'non-validator'),
    trials: trials.length,
    repeatedTrials: count('repeated'),
    validatingTrials: count('validating'),
    dnskeyFetched: keys.length > 0,
    otherAddressTrials: count('moved'),
    resolverRepeats: planned.filter(({ probe }) => queriesFor(upstream.own, probe).length > 1).length,
    resolvedTrials: asked.filter(({ right }) => right).length,
  };
  return { fields, removes, upstream, valid, bogus };
}

type Measured = ReturnType<typeof measure>;

export const analyzer: Analyzer<Measured['fields']> = {
  title: 'Check-Repeat',
  about:
    'Can a name server tell validators by leaving out a signature and watching for a repeated query? ' +
    'The truth is whether the client is refused a bogus name. "missed" is a validator that the method takes for none, as it must with the remover off.',
  columns: {
    verdict: { title: "the paper's verdict" },
    validates: { title: 'truth: validates' },
    verdictRight: {
      title: 'verdict right',
      grade: ({ verdictRight }) => (verdictRight === false ? 'doubtful' : 'neutral'),
    },
    trials: { title: 'trials seen' },
    repeatedTrials: { title: 'with a repeat in 5 s' },
    validatingTrials: { title: 'and with the key' },
    dnskeyFetched: { title: 'DNSKEY fetched' },
    otherAddressTrials: { title: 'repeat at the other address' },
    resolverRepeats: { title: 'the resolver asked again' },
    resolvedTrials: { title: 'the client got its answer' },
  },
  read(observation) {
    const measured = measure(observation);
    return [{ fields: measured.fields, cause: describeCause(measured) }];
  },
  outcome({ verdict, validates, verdictRight }) {
    if (verdict === null) return 'unseen';
    if (validates === null) return `${verdict}, truth unknown`;
    if (verdictRight || verdict === 'mixed') return verdict;
    return validates ? 'missed' : 'false validator';
  },
  grade: ({ verdictRight }) => (verdictRight === null ? 'bad' : verdictRight ? 'good' : 'doubtful'),
};
