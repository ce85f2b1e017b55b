import type { ProxyRule } from '../../orchestrator/programs/proxy/rules.ts';
import type { Scenario } from '../../orchestrator/runner/scenario.ts';
import { askEach, wait } from '../../orchestrator/runner/steps.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import { addServer, ensureHost, HELPER_HOST } from '../../orchestrator/scenario/parts/compose.ts';
import { addProxy } from '../../orchestrator/scenario/parts/proxy.ts';
import { resolverOptions, rootLab, zonesOfCell } from '../../orchestrator/scenario/parts/root-lab.ts';
import { placeResolvers, provideForwarder } from '../../orchestrator/scenario/resolvers.ts';
import type { Cell } from '../../orchestrator/study/plan.ts';
import { labAddresses } from '../../zones/addresses.ts';
import type { Zone } from '../../zones/build.ts';
import type { ExtraZone } from '../../zones/changes.ts';
import { type CheckRepeatDetails, WINDOW_SECONDS } from './analyze.ts';

const ZONE = 'check-repeat.';
const REMOVER = 'remover';
const REMOVER_ADDRESSES = [51, 52].map((host) => labAddresses(host)[0]);
const ANSWER = labAddresses(65)[0];
const KEY_TTL = 7200;

/** The fewest with which the 90% threshold can overrule a trial. */
const TRIALS = 10;

/** Seconds over which a trial's starts are spread. Asked by all at once, the remover answers late enough for time-outs. */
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

/** The truth is measured apart from the remover: a validator resolves the first, and refuses the second. */
const TRUTH = (['valid', 'bogus'] as const).map((kind) => {
  const [origin, name] = [`${kind}.example.`, `www.${kind}.example.`];
  const records = [{ name, type: 'A', data: ANSWER }];
  const zone: ExtraZone = { origin, records, algorithm: 'ECDSAP256SHA256', ds: kind === 'valid' || 'wrong' };
  return { zone, test: { name, type: 'A', answer: ANSWER } };
});

const trialsOf = (resolver: number) =>
  Array.from({ length: TRIALS }, (_, trial) => {
    const unique = `${resolver + 1}-${trial + 1}.${ZONE}`;
    return { target: `target-${unique}`, probe: `probe-${unique}` };
  });

/** The CNAMEs are signed beforehand, so every record and every denial comes from a real server. */
function zoneOf(trials: { target: string; probe: string }[]): ExtraZone {
  const servers = REMOVER_ADDRESSES.map((data, index) => ({
    name: `ns${index + 1}.${ZONE}`,
    type: 'A',
    data,
  }));
  return {
    origin: ZONE,
    ttl: KEY_TTL,
    servedBy: { host: REMOVER, addresses: [] },
    nameServers: servers.map(({ name }) => name),
    records: [
      ...servers,
      ...trials.flatMap(({ target, probe }) => [
        { name: target, type: 'CNAME', data: probe },
        { name: probe, type: 'A', data: ANSWER },
      ]),
    ],
  };
}

function removerRules(trials: { target: string; probe: string }[], removes: boolean): ProxyRule[] {
  // The real server follows the CNAME. Without the address, the resolver has to send a probe query.
  const cnameOnly: ProxyRule = {
    id: 'cname-only',
    match: { names: trials.map(({ target }) => target), type: 'A' },
    action: { kind: 'strip', parts: ['cname-target', 'all-but-answer'] },
  };
  const unsigned: ProxyRule = {
    id: 'unsigned-probe',
    match: { names: trials.map(({ probe }) => probe), type: 'A', nth: 1 },
    action: { kind: 'strip', parts: ['signatures', 'all-but-answer'] },
  };
  return removes ? [cnameOnly, unsigned] : [cnameOnly];
}

function addRemover(scenario: Scenario, cell: Cell, zones: Zone[], rules: ProxyRule[]): void {
  const host = ensureHost(scenario, HELPER_HOST);
  const backend = addServer(scenario, { name: 'behind-remover', host, build: cell.software.helper, zones });
  scenario.gateway.routes.push({ addresses: REMOVER_ADDRESSES, targets: [backend] });
  addProxy(scenario, REMOVER_ADDRESSES, rules);
  for (const [index, own] of REMOVER_ADDRESSES.entries())
    scenario.record.others[`${REMOVER}-${index + 1}`] = [own];
  scenario.record.notes.push(
    `The signature remover is rootlab's own program, after the paper's description, in front of ${cell.software.helper.id}.`,
  );
}

export const experiment: Experiment = {
  id: 'check-repeat',
  summary: 'whether a repeated query after a missing signature tells validators from other resolvers',
  defaults: { scheme: '5.1', server: 'k-knot' },
  cases: Object.keys(CASES),
  software: provideForwarder,
  seconds: (wait) => wait + 2 + TRIALS * SPREAD + WINDOW_SECONDS,
  async buildScenario(cell) {
    const kind = CASES[cell.case ?? ''];
    if (!kind) throw new Error(`check-repeat has no case "${cell.case}".`);
    const trials = Object.fromEntries(cell.software.resolvers.map(({ id }, index) => [id, trialsOf(index)]));
    const all = Object.values(trials).flat();
    const zones = await zonesOfCell(cell, { zones: [zoneOf(all), ...TRUTH.map(({ zone }) => zone)] });
    const scenario = rootLab(cell, zones);
    const own = zones.zones.filter(({ origin }) => origin === ZONE);
    addRemover(scenario, cell, own, removerRules(all, kind.removes));
    const options = { ...resolverOptions(scenario, cell, zones), validate: kind.validate };
    const { forwarders = {} } = placeResolvers(scenario, cell, kind, options);

    scenario.record.tests = TRUTH.map(({ test }) => test);
    scenario.record.details = {
      forwarders,
      zone: ZONE,
      remover: REMOVER_ADDRESSES,
      removes: kind.removes,
      answer: ANSWER,
      trials,
    } satisfies CheckRepeatDetails;
    const askTrial = (number: number) =>
      askEach(
        Object.fromEntries(
          Object.entries(trials).map(([name, own]) => [
            name,
            own.slice(number, number + 1).map(({ target }) => ({ name: target, type: 'A' })),
          ]),
        ),
        { spread: SPREAD },
      );
    scenario.steps = [
      wait(cell.wait),
      askEach(scenario.record.tests),
      ...Array.from({ length: TRIALS }, (_, number) => askTrial(number)),
      wait(WINDOW_SECONDS),
    ];
    return scenario;
  },
};
