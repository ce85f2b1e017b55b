import type { Definition } from '../../orchestrator/definition/definition.ts';
import type { ProxyRule } from '../../orchestrator/programs/proxy/rules.ts';
import { compile, planDefinition } from '../../orchestrator/scenario/compile.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import { addProxy } from '../../orchestrator/scenario/parts/proxy.ts';
import { provideForwarder } from '../../orchestrator/scenario/resolvers.ts';
import { labAddresses } from '../../zones/addresses.ts';
import { type CheckRepeatDetails, WINDOW_SECONDS } from './analyze.ts';

const ZONE = 'check-repeat.';
const REMOVER = 'remover';
const REMOVER_ADDRESSES = [51, 52].map((host) => labAddresses(host)[0]);
const ANSWER = labAddresses(65)[0];
const KEY_TTL = 7200;

/** Ten is the fewest with which the 90% threshold can overrule a trial. The proxy tells resolvers apart by address. */
const TRIALS = Array.from({ length: 10 }, (_, index) => ({
  target: `target-${index + 1}.${ZONE}`,
  probe: `probe-${index + 1}.${ZONE}`,
}));

/** A trial's starts are spread over these seconds. Asked by all at once, the remover answers late enough for time-outs. */
const SPREAD = 0.3;

interface Case {
  /** False turns the resolver's validation off. True leaves it as the cell's `config` has it. */
  validate: boolean;
  forwarder?: { validate: boolean };
  removes: boolean;
}

const CASES: Record<string, Case> = {
  validating: { validate: true, removes: true },
  'not-validating': { validate: false, removes: true },
  'behind-forwarder': { validate: true, forwarder: { validate: false }, removes: true },
  'behind-validator': { validate: false, forwarder: { validate: true }, removes: true },
  'remover-off': { validate: true, removes: false },
};

function define({ forwarder }: Case, wait: number): Definition {
  const truth = { algorithm: 'ECDSAP256SHA256', records: `www A ${ANSWER}` } as const;
  // The CNAMEs are signed beforehand, so every record and every denial comes from a real server.
  const records = [
    ...REMOVER_ADDRESSES.flatMap((address, index) => [`@ NS ns${index + 1}`, `ns${index + 1} A ${address}`]),
    ...TRIALS.flatMap(({ target, probe }) => [`${target} CNAME ${probe}`, `${probe} A ${ANSWER}`]),
  ];
  return {
    title: 'Check-repeat',
    zones: {
      [ZONE]: { ttl: KEY_TTL, host: REMOVER, records },
      'valid.example.': truth,
      'bogus.example.': { ...truth, ds: 'wrong' },
    },
    forwarder,
    steps: [
      { wait },
      // The truth is measured apart from the remover: a validator resolves the first, and refuses the second.
      { ask: ['valid', 'bogus'].map((kind) => ({ name: `www.${kind}.example.`, type: 'A' })), pause: 0 },
      ...TRIALS.map(({ target }) => ({ ask: [{ name: target, type: 'A' }], spread: SPREAD })),
      { wait: WINDOW_SECONDS },
    ],
  };
}

function removerRules(removes: boolean): ProxyRule[] {
  // The real server follows the CNAME. Without the address, the resolver has to send a probe query.
  const cnameOnly: ProxyRule = {
    id: 'cname-only',
    match: { names: TRIALS.map(({ target }) => target), type: 'A' },
    action: { kind: 'strip', parts: ['cname-target', 'all-but-answer'] },
  };
  const unsigned: ProxyRule = {
    id: 'unsigned-probe',
    match: { names: TRIALS.map(({ probe }) => probe), type: 'A', nth: 1 },
    action: { kind: 'strip', parts: ['signatures', 'all-but-answer'] },
  };
  return removes ? [cnameOnly, unsigned] : [cnameOnly];
}

/**
 * This follows "Check-Repeat: A New Method of Measuring DNSSEC Validating Resolvers" (Yu, Wessels, Larson and Zhang).
 * A target name is a CNAME for a probe name, whose first answer lacks its signature. A validator should ask again.
 * The paper's error rates are shares of the Internet's resolvers, and cannot be compared with results by program.
 */
export const experiment: Experiment = {
  id: 'check-repeat',
  summary: 'whether a repeated query after a missing signature tells validators from other resolvers',
  defaults: { scheme: '5.1', server: 'k-knot' },
  cases: Object.keys(CASES),
  software: provideForwarder,
  size: (wait) => ({ seconds: wait + 2 + TRIALS.length * SPREAD + WINDOW_SECONDS }),
  async buildScenario(cell) {
    const kind = CASES[cell.case ?? ''] as Case;
    const plan = await planDefinition(define(kind, cell.wait));
    // The zone's own records give its two names an address each, so its host must add none.
    for (const { servedBy } of plan.zones) servedBy?.addresses.splice(0);
    const scenario = await compile(plan, cell, { resolverOptions: { validate: kind.validate } });
    const { record, gateway } = scenario;
    for (const route of gateway.routes) if (route.addresses.length === 0) route.addresses = REMOVER_ADDRESSES;
    addProxy(scenario, REMOVER_ADDRESSES, removerRules(kind.removes));
    delete record.others[REMOVER];
    for (const [index, own] of REMOVER_ADDRESSES.entries()) record.others[`${REMOVER}-${index + 1}`] = [own];
    record.notes.push(
      `The signature remover is rootlab's own program, after the paper's description, in front of ${cell.software.helper.id}.`,
    );
    record.details = {
      ...{ forwarders: {}, ...record.details, zone: ZONE, remover: REMOVER_ADDRESSES, answer: ANSWER },
      removes: kind.removes,
      trials: Object.fromEntries(cell.software.resolvers.map(({ id }) => [id, TRIALS])),
    } satisfies CheckRepeatDetails;
    return scenario;
  },
};
