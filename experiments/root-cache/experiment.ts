import { both } from '../../common/address-pair.ts';
import { InputError } from '../../common/input-error.ts';
import { wholeNumber } from '../../orchestrator/definition/whole-number.ts';
import type { QueryTemplate } from '../../orchestrator/programs/client/pattern.ts';
import type { Action, Publish } from '../../orchestrator/runner/actions/action.ts';
import { changesOfVersion } from '../../orchestrator/runner/root-zones.ts';
import type { Scenario } from '../../orchestrator/runner/scenario.ts';
import { compileDefinition } from '../../orchestrator/scenario/compile.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import {
  addServer,
  allocateAddress,
  ensureHost,
  HELPER_HOST,
} from '../../orchestrator/scenario/parts/compose.ts';
import { zonesOfCell } from '../../orchestrator/scenario/parts/root-lab.ts';
import type { Cell } from '../../orchestrator/study/plan.ts';
import { publishedAddresses } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import { coveredType, formatRecords, parseLdnsOutput } from '../../zones/records.ts';
import { serverZones } from '../../zones/scheme.ts';
import type { RootCacheDetails } from './analyze.ts';
import {
  ANSWERS,
  define,
  movedZone,
  NEW_OPERATOR,
  phaseSeconds,
  staggeredTlds,
  type Timers,
} from './definition.ts';
import { addLocalRoots, LOCAL_ROOTS } from './local.ts';

/** Knot DNS ignores a shorter refresh time. */
const DEFAULT_TIMERS: Timers = { ttl: 5, refresh: 2 };

/** This is a host among the resolvers. Its SOA queries put the moment of each change into the capture. */
const WITNESS = 'witness';

/** The root starts with serial 2, and gets these. */
const SERIALS: [number, number] = [3, 4];

const query = (name: string, pause = 0, timeout = 3): QueryTemplate => ({
  name,
  type: 'A',
  flags: ['rd', 'ad'],
  timeout,
  pause,
});

/** There are new names in each round, so that no answer is cached, only the way to it. A round takes about a second. */
function workload(timers: Timers): QueryTemplate[] {
  const phase = phaseSeconds(timers);
  return Array.from({ length: 3 * phase }, (_, round) => {
    const staggered = staggeredTlds(timers.ttl).filter(({ offset }) => round >= phase + offset);
    const tlds = ['steady.', 'moving.', ...staggered.map(({ origin }) => origin)];
    return [...tlds.map((tld) => query(`q${round}.${tld}`)), query(`www.missing-${round}.`, 1)];
  }).flat();
}

function checkFits({ scheme, source, conditions }: Cell): void {
  const faults = [
    conditions.tcp === 'blocked' && 'transfers the root zone, which --tcp blocked would prevent',
    source.id !== 'compact' && "takes no --root-zone: its transfers would pass the capture's size limit",
    serverZones(scheme).length > 1 &&
      `cannot run scheme ${scheme.id}: one local copy cannot stand in for letters that serve different zones`,
  ];
  const fault = faults.find(Boolean);
  if (fault) throw new InputError(`root-cache ${fault}.`);
}

function addNewOperator(scenario: Scenario, cell: Cell, { zones }: ZoneSet): void {
  const [name, old = []] = ['new-operator', scenario.record.others['old-operator']];
  const moved = zones
    .filter(({ servedBy }) => typeof servedBy === 'object' && 'host' in servedBy)
    .map((zone) => ({ ...zone, fileName: `${name}-${zone.fileName}`, text: movedZone(zone.text, old) }));
  const host = ensureHost(scenario, HELPER_HOST);
  const target = addServer(scenario, { name, host, build: cell.software.helper, zones: moved });
  scenario.gateway.routes.push({ addresses: NEW_OPERATOR, targets: [target] });
  scenario.record.others[name] = NEW_OPERATOR;
}

/** Changes the SOA alone. With ECDSA, signing all of the root again would change the cache's fingerprint of it. */
function changeSoa({ loads: [letters], round }: Publish, before: ZoneSet, after: ZoneSet): Action {
  const part = ({ zones }: ZoneSet, isSoa: boolean) =>
    parseLdnsOutput(zones[0]?.text ?? '').filter((record) => (coveredType(record) === 'SOA') === isSoa);
  const text = formatRecords([...part(after, true), ...part(before, false)]);
  return {
    kind: 'reload',
    round,
    servers: letters?.servers ?? [],
    zones: [{ origin: '.', fileName: 'root.zone', text }],
  };
}

function withWitness(change: Action, root: string, serial: number): Action {
  const condition = `kdig +norec +retry=0 +timeout=1 +short . SOA @${root} 2>/dev/null | grep -q '[.] ${serial} '`;
  const failure = `A root server never loaded serial ${serial}.`;
  return {
    kind: 'together',
    sequences: [[change], [{ kind: 'await', host: WITNESS, condition, pause: 0.02, failure }]],
  };
}

/**
 * This compares the root data cache of draft-yao-dnsop-root-cache-00 (Yao, Kong and Li) with the copy of RFC 8806.
 * The draft puts the cache inside the resolver and checks every 15 minutes, so upkeep weighs far more here.
 * The lab's missing TLDs share one NSEC record, which flatters resolvers that reuse such proofs (RFC 8198).
 */
export const experiment: Experiment = {
  id: 'root-cache',
  summary: 'what a local root copy or a root data cache saves, and how long each serves old data',
  // With Knot DNS's partial glue, BIND 9.20 primes again and again, which would swamp the counts.
  defaults: { scheme: '5.1', server: 'k-nsd', wait: '2' },
  options: {
    ttl: {
      description: 'seconds that delegations and negative answers live',
      default: String(DEFAULT_TIMERS.ttl),
      parse: wholeNumber('ttl', 1, 60),
    },
    refresh: {
      description: "seconds between the checks that a copy or cache makes of the root's serial",
      default: String(DEFAULT_TIMERS.refresh),
      parse: wholeNumber('refresh', DEFAULT_TIMERS.refresh, 30),
    },
    'root-delay': {
      description: 'milliseconds added to each round trip to the root, on top of --delay; 0 for none',
      default: '30',
      // The phases change by the clock, and slower answers would shift the rounds against them.
      parse: wholeNumber('root-delay', 0, 80),
    },
  },
  cases: ['plain', ...Object.keys(LOCAL_ROOTS)],
  size: (wait) => ({ seconds: wait + 3.3 * phaseSeconds(DEFAULT_TIMERS) }),
  async buildScenario(cell) {
    checkFits(cell);
    const [ttl, delayMs] = [Number(cell.options.ttl), Number(cell.options['root-delay'])];
    const timers = { ttl, refresh: Number(cell.options.refresh) };
    const scenario = await compileDefinition(define(timers, cell), cell);
    const [firstPhase, second, secondPhase, third] = scenario.actions as [Action, Publish, Action, Publish];
    const { recipe, revisions } = scenario.root as NonNullable<Scenario['root']>;
    const sign = (revision: number, serial: number) =>
      zonesOfCell(
        { ...cell, scheme: recipe.scheme },
        changesOfVersion(revisions, { revision, serial, serverZoneSerial: 1 }),
      );
    const [first, next] = [await sign(1, 2), await sign(2, SERIALS[0])];
    if (delayMs > 0) {
      scenario.rootDelay = cell.conditions.delay + delayMs;
      scenario.record.notes.push(`The lab adds ${scenario.rootDelay} ms to each round trip to the root.`);
    }

    addNewOperator(scenario, cell, first);
    const [v4 = '', v6 = ''] = publishedAddresses(cell.scheme.letters[0] ?? '', cell.conditions.addresses);
    const root = { 4: v4, 6: v6 };
    const kind = LOCAL_ROOTS[cell.case ?? ''];
    const local = kind ? addLocalRoots({ scenario, cell, zones: first, root }, kind) : {};
    const witness = ensureHost(scenario, WITNESS, { network: 'resolvers' });
    scenario.record.others[WITNESS] = both(allocateAddress(scenario, witness));

    const queries = workload(timers);
    // The first query lets lazy resolvers prime. Spread over a second, they do not queue for a CPU.
    const ask: Action = {
      kind: 'ask',
      pattern: { queries: [query('example.', cell.wait, 12), ...queries] },
      spread: 1,
    };
    const changes = [
      firstPhase,
      withWitness(changeSoa(second, first, next), v4, SERIALS[0]),
      secondPhase,
      withWitness(third, v4, SERIALS[1]),
    ];
    scenario.actions = [{ kind: 'together', sequences: [[ask], changes] }];
    scenario.record.details = {
      ttl,
      queries: queries.length,
      answers: ANSWERS,
      serials: SERIALS,
      local,
      staggered: staggeredTlds(ttl).map(({ origin }) => origin),
    } satisfies RootCacheDetails;
    return scenario;
  },
};
