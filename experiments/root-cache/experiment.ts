import { both } from '../../common/address-pair.ts';
import { InputError } from '../../common/input-error.ts';
import { askEach, type Query, together, wait } from '../../orchestrator/runner/steps.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import {
  addServer,
  allocateAddress,
  ensureHost,
  HELPER_HOST,
} from '../../orchestrator/scenario/parts/compose.ts';
import { addResolvers, rootLab } from '../../orchestrator/scenario/parts/root-lab.ts';
import { wholeNumber } from '../../orchestrator/scenario/whole-number.ts';
import type { Cell } from '../../orchestrator/study/plan.ts';
import { publishedAddresses } from '../../zones/addresses.ts';
import { serverZones } from '../../zones/scheme.ts';
import type { RootCacheDetails } from './analyze.ts';
import { addLocalRoots, LOCAL_ROOTS } from './local.ts';
import { publishRoot, WITNESS } from './root.ts';
import { buildVersions, movingTlds, OPERATORS, STEADY_ANSWER, staggeredTlds, type Timers } from './zones.ts';

/** No shorter refresh time is heeded by Knot DNS. */
const DEFAULT_TIMERS: Timers = { ttl: 5, refresh: 2 };

/** Long enough for a copy to notice a change, and then for what resolvers hold to expire, with time to spare. */
const phaseSeconds = ({ ttl, refresh }: Timers) => refresh + ttl + 3;

/** New names in each round, so that no answer is cached, only the way to it. A round takes about a second. */
function workload(timers: Timers): Query[] {
  const phase = phaseSeconds(timers);
  return Array.from({ length: 3 * phase }, (_, round) => {
    const staggered = staggeredTlds(timers.ttl).filter(({ offset }) => round >= phase + offset);
    const tlds = ['steady.', 'moving.', ...staggered.map(({ origin }) => origin)];
    return [
      ...tlds.map((tld) => ({ name: `q${round}.${tld}`, type: 'A', timeout: 3 })),
      { name: `www.missing-${round}.`, type: 'A', timeout: 3, pause: 1 },
    ];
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
  seconds: (wait) => wait + 3.3 * phaseSeconds(DEFAULT_TIMERS),
  async buildScenario(cell) {
    checkFits(cell);
    const [ttl, delayMs] = [Number(cell.options.ttl), Number(cell.options['root-delay'])];
    const timers = { ttl, refresh: Number(cell.options.refresh) };
    const { first, last, roots } = await buildVersions(cell, timers);
    const scenario = rootLab(cell, first, { primary: { notify: [] } });
    if (delayMs > 0) {
      scenario.rootDelay = cell.conditions.delay + delayMs;
      scenario.record.notes.push(`The lab adds ${scenario.rootDelay} ms to each round trip to the root.`);
    }

    for (const [operator, { zones }] of [
      ['old', first],
      ['new', last],
    ] as const) {
      const name = `${operator}-operator`;
      const target = addServer(scenario, {
        name,
        host: ensureHost(scenario, HELPER_HOST),
        build: cell.software.helper,
        zones: zones
          .filter(({ origin }) => movingTlds(ttl).includes(origin))
          .map((zone) => ({ ...zone, fileName: `${name}-${zone.fileName}` })),
      });
      scenario.gateway.routes.push({ addresses: OPERATORS[operator].addresses, targets: [target] });
      scenario.record.others[name] = OPERATORS[operator].addresses;
    }

    addResolvers(scenario, cell, first);
    const [v4 = '', v6 = ''] = publishedAddresses(cell.scheme.letters[0] ?? '', cell.conditions.addresses);
    const root = { 4: v4, 6: v6 };
    const kind = LOCAL_ROOTS[cell.case ?? ''];
    const local = kind ? addLocalRoots({ scenario, cell, zones: first, root }, kind) : {};
    const witness = ensureHost(scenario, WITNESS, { network: 'resolvers' });
    scenario.record.others[WITNESS] = both(allocateAddress(scenario, witness));

    const phase = phaseSeconds(timers);
    const queries = workload(timers);
    // The first query lets lazy resolvers prime. Spread over a second, they do not queue for a CPU.
    const ask = askEach([{ name: 'example.', type: 'A', pause: cell.wait }, ...queries], { spread: 1 });
    const changes = ([2, 3] as const).map((serial) => publishRoot(scenario, roots[serial], serial, root));
    scenario.steps = [
      together([ask], [wait(cell.wait + 1), ...changes.flatMap((publish) => [wait(phase), publish])]),
    ];
    scenario.record.details = {
      ttl,
      queries: queries.length,
      answers: { steady: STEADY_ANSWER, old: OPERATORS.old.answer, new: OPERATORS.new.answer },
      local,
      staggered: staggeredTlds(ttl).map(({ origin }) => origin),
    } satisfies RootCacheDetails;
    return scenario;
  },
};
