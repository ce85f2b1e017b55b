import { type CellRecord, FORMAT, type SetupRecord } from '../../analysis/results/cell.ts';
import { both } from '../../common/address-pair.ts';
import { HELPER_ADDRESSES, ROOT_ADDRESSES } from '../../zones/addresses.ts';
import { rootNames, serverZones } from '../../zones/scheme.ts';
import { NETWORKS } from '../lab/network.ts';
import { readPackage } from '../paths.ts';
import type { RunOutput } from '../runner/run-scenario.ts';
import type { Scenario } from '../runner/scenario.ts';
import { completeDetails } from '../scenario/record.ts';
import type { Cell, ReadySetup, Server } from '../study/plan.ts';

/** Gives what results may say of a set-up. */
function recordSetup(setup: ReadySetup, letters?: string[]): SetupRecord {
  if (setup.alias) return { id: setup.alias, confidential: true };
  const { id, letter, build, surveyed, group, rules, standIn } = setup;
  return { id, letter, letters, build: build.id, surveyed, group, simulated: rules && true, standIn };
}

function recordSetups({ letters }: Server): SetupRecord[] {
  const lettersOf = (setup: ReadySetup) =>
    Object.keys(letters).filter((letter) => letters[letter]?.includes(setup));
  const records = [...new Set(Object.values(letters).flat())].map((setup) =>
    recordSetup(setup, lettersOf(setup)),
  );
  const secret = records
    .filter(({ confidential }) => confidential)
    .sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
  return [...records.filter(({ confidential }) => !confidential), ...secret];
}

/** In a system, a set-up's answers come from its letter's addresses. */
export function showsConfidentialLetter({ kind, letters }: Server): boolean {
  const served = Object.values(letters).filter((setups) => setups.length > 0);
  return kind === 'system' && served.length > 1 && served.flat().some(({ alias }) => alias);
}

export function recordCell(cell: Cell, scenario: Scenario, run: RunOutput): CellRecord {
  const { id, experiment, setting, definition, scheme, server, conditions, repeat, wait, options } = cell;
  const { others, letters = ROOT_ADDRESSES, ...record } = scenario.record;
  const limited = scenario.supporting.map(({ name }) => name).filter((name) => run.gaps.has(name));
  const disturbed =
    run.disturbance && `The machine was too busy, even with no other cell running: ${run.disturbance}.`;
  return {
    format: FORMAT,
    rootlab: readPackage().version,
    ...{ id, experiment, case: cell.case, checksTicksOf: cell.checksTicksOf, setting, definition },
    options: Object.keys(options).length > 0 ? options : undefined,
    scheme: { id: scheme.id, names: rootNames(scheme), zones: serverZones(scheme) },
    server: { id: server.id, kind: server.kind, setups: recordSetups(server) },
    ...{ conditions, repeat, wait, rootZone: cell.source.id, backend: cell.backend.name },
    debug: cell.debug,
    addresses: {
      client: both(NETWORKS.resolvers.gateway),
      helper: [...HELPER_ADDRESSES],
      letters,
      others,
    },
    resolvers: scenario.resolvers.map(({ name, build, address, departures }) => ({
      id: name,
      family: build.driver,
      version: build.version,
      origin: build.origin,
      fingerprint: build.fingerprint,
      method: cell.methods?.[name],
      departures,
      addresses: both(address),
      error: run.failedResolvers.get(name),
      captureLimited: run.gaps.has(name) || undefined,
      captureGaps: run.gaps.get(name),
      captureLimitedAt: run.gaps.get(name)?.[0]?.[0],
    })),
    ...record,
    details: completeDetails(scenario, run.log),
    captureLimited: limited.length > 0 ? limited : undefined,
    notForPublication: showsConfidentialLetter(server) || undefined,
    error: run.error ?? disturbed,
    captureBytes: (run.spool ?? run.files['capture.pcap'])?.length,
    finished: new Date().toISOString(),
  };
}
