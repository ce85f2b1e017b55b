import type { CheckCase } from '../../analysis/check/checks.ts';
import { MIN_TRIES } from '../../analysis/check/reach.ts';
import { type CheckDetails, probeName } from '../../analysis/check/verdict.ts';
import { InputError } from '../../analysis/input-error.ts';
import { unique } from '../../analysis/results/collections.ts';
import { CHECKS, labAddresses, ROOT_ADDRESSES } from '../../zones/addresses.ts';
import { type Fault, renderGatewayRules } from '../lab/gateway-rules.ts';
import { GATEWAY } from '../lab/lab.ts';
import { resolverAddress } from '../lab/network.ts';
import { addResolver } from '../run/compose.ts';
import { restartResolvers } from '../run/restart.ts';
import { resolverOptions, rootLab, zonesOfCell } from '../run/root-lab.ts';
import { addRootServers } from '../run/root-servers.ts';
import type { Scenario, Step } from '../run/scenario.ts';
import { askEach, QUERY_TIMEOUT_SECONDS, type Query, runScript, setFaults, wait } from '../run/steps.ts';
import { type Pace, streamToEach } from '../run/stream.ts';
import { quote } from '../shell-quote.ts';
import type { Build } from '../software/build.ts';
import { resolverDriver } from '../software/drivers/index.ts';
import type { Combination } from '../study/combinations.ts';
import type { Cell } from '../study/plan.ts';
import type { Study } from '../study/study.ts';
import { SHORT_TTL, STAGES, TODAY } from './check-cases.ts';
import type { Experiment } from './experiment.ts';

const COLD_STARTS = 10;
const LATER_QUERIES = 40;

const probes = (count: number) =>
  Array.from({ length: count }, (_, index) => ({ name: probeName(index), type: 'A' as const }));

const PROBE_RECORDS = probes(MIN_TRIES).map((probe) => ({ ...probe, data: labAddresses(42)[0] }));

const ROOTS = Object.values(ROOT_ADDRESSES).flatMap(({ real, alternative }) => [...real, ...alternative]);
const SILENT_ROOT: Fault = { drop: 'addresses', addresses: ROOTS };

/** The steps that cases are made of. Each notes in `details` what the reading has to know of it. */
function stepsFor(cell: Cell, details: Required<CheckDetails>) {
  const ask = (queries: Query[]) => {
    details.queries += queries.length;
    return askEach(queries);
  };
  const stream = (questions: Parameters<typeof streamToEach>[0], pace: Pace) => {
    details.queries += questions.length;
    return streamToEach(questions, pace);
  };
  const warmUp = () => [wait(1), ask(CHECKS), wait(cell.wait)];
  const restart = restartResolvers((time) => details.restarts.push(time));
  const usual = () => [...warmUp(), stream(probes(LATER_QUERIES), { interval: 0.1, linger: 1 })];
  return { ask, stream, warmUp, restart, usual };
}

type Script = (
  steps: ReturnType<typeof stepsFor>,
  scenario: Scenario,
  cell: Cell,
) => Step[] | Promise<Step[]>;

const plain: Script = ({ usual }) => usual();

const without =
  (ip: 4 | 6): Script =>
  ({ stream }, scenario) => {
    scenario.gateway.faults.push({ drop: 'family', ip });
    scenario.lossy = true;
    return [stream(probes(50), { interval: 0.5, linger: 3 })];
  };

/** Adds root servers with today's 13 names, and gives the step that puts them in the others' place. */
async function switchToThirteen(scenario: Scenario, cell: Cell): Promise<Step> {
  const set = await zonesOfCell({ ...cell, scheme: TODAY }, { records: PROBE_RECORDS });
  const zones = set.zones.map((zone) => ({ ...zone, fileName: `thirteen-${zone.fileName}` }));
  const routes = scenario.gateway.routes.filter(
    ({ addresses }) => !addresses.some((one) => ROOTS.includes(one)),
  );
  const gateway = { ...scenario.gateway, routes };
  addRootServers({ ...scenario, gateway }, cell.server, { ...set, zones });
  return runScript(GATEWAY, `printf '%s' ${quote(renderGatewayRules(gateway))} | nft -f -`);
}

const SCRIPTS: Record<CheckCase, Script> = {
  ordinary: plain,
  'hints-file': plain,
  'no-glue': plain,
  truncated: ({ warmUp }) => warmUp(),
  'no-ipv6': without(6),
  'no-ipv4': without(4),
  'cold-starts': ({ ask, restart }) =>
    Array.from({ length: COLD_STARTS }, () => [
      restart,
      ask([{ name: 'example.', type: 'A', timeout: 2, pause: 0.3 }]),
    ])
      .flat()
      .slice(1),
  'four-names': async ({ usual, restart }, scenario, cell) => {
    const change = await switchToThirteen(scenario, cell);
    return [...usual(), change, restart, ...usual()];
  },
  'one-name': ({ warmUp, stream }) => [
    ...warmUp(),
    setFaults([SILENT_ROOT]),
    stream(probes(MIN_TRIES), { interval: 0.08, linger: 3 }),
  ],
  // A client's own queries for the NS set are what makes most resolvers pre-fetch it.
  'short-ttl': ({ ask, stream }) => [
    ask(CHECKS),
    stream(
      probes(2 * (SHORT_TTL + 5)).flatMap((probe) => [probe, { name: '.', type: 'NS' as const }]),
      { interval: 0.25, linger: 1 },
    ),
  ],
  silence({ stream }, scenario) {
    scenario.gateway.faults.push(SILENT_ROOT);
    scenario.lossy = true;
    return [stream(probes(1), { interval: 0, linger: QUERY_TIMEOUT_SECONDS })];
  },
};

function takesHintsFile(build: Build, options: ReturnType<typeof resolverOptions>): boolean {
  try {
    resolverDriver(build).launch(build, { ...options, dir: '/', address: resolverAddress(0) });
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export const check: Experiment = {
  id: 'check',
  summary: 'whether a resolver primes as RFC 9609 asks',
  cases: Object.keys(STAGES),
  seconds: (pause) => 20 + 2 * pause,
  async describe(cell) {
    const name = cell.case as CheckCase;
    const ttl = name === 'short-ttl' ? { ns: SHORT_TTL } : undefined;
    const zones = await zonesOfCell(cell, { records: PROBE_RECORDS, ttl });
    const scenario = rootLab(cell, zones);
    const details: Required<CheckDetails> = { queries: 0, restarts: [], withoutHintsFile: [] };
    const options = resolverOptions(scenario, cell, zones);
    for (const build of cell.software.resolvers) {
      const fits = !options.hintsFile || takesHintsFile(build, options);
      if (!fits) details.withoutHintsFile.push(build.id);
      addResolver(scenario, build, fits ? options : { ...options, hintsFile: undefined });
    }
    scenario.record.tests = [...CHECKS];
    scenario.record.details = details;
    scenario.steps = await SCRIPTS[name](stepsFor(cell, details), scenario, cell);
    return scenario;
  },
};

/** The user's study with the roots of these cases, and the test of which root is for which case. */
export function stageCases(study: Study, cases: CheckCase[]) {
  const stages = cases.map((name) => STAGES[name]);
  const staged: Study = {
    ...study,
    schemes: unique(stages.map(({ scheme }) => scheme)),
    servers: unique(stages.map(({ server }) => server)),
    conditions: { ...study.conditions, hints: unique(stages.map(({ hints }) => hints)) },
  };
  const suits = ({ scheme, server, conditions, case: name }: Combination) => {
    const stage = STAGES[name as CheckCase];
    return scheme === stage.scheme && server === stage.server && conditions.hints === stage.hints;
  };
  return { staged, suits };
}
