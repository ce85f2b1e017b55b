import { type Finding, LabFailure, type Observation, type Subject } from '../analyzer.ts';
import { analyzerOf } from '../analyzers.ts';
import { involves } from '../capture/message.ts';
import { splitAtProbes } from '../metrics/probes.ts';
import { rootLoad } from '../rssac002/load.ts';
import { peerLabels } from '../trace/labels.ts';
import type { OpenedCapture } from './open-capture.ts';
import type { UnplacedRun } from './places.ts';
import type { TickReader } from './read-ticks.ts';
import type { Row } from './row.ts';
import { packTrace, traceLines } from './trace.ts';

interface Source extends Subject, OpenedCapture {
  dir: string;
  /** The capture's path, relative to `dir`. */
  path: string;
  /** In a cell with a clock or a workload, this holds what was read while the capture streamed by. */
  ticks?: TickReader;
}

type RowFinding = Finding<Record<string, unknown>>;

/** A query that the resolver seems never to have sent may only be missing from the capture. */
function describeCaptureGap({ cell, resolver }: Observation): string | undefined {
  const name = resolver.captureLimited ? resolver.id : cell.captureLimited?.[0];
  return name && `${name} hit the capture's size limit, so the capture lacks some of its packets`;
}

function judge(observation: Observation, { damage, ticks }: Source): RowFinding[] {
  const { cell, resolver } = observation;
  const analyzer = analyzerOf(cell.experiment);
  const failed = (error: string) => [{ error, fields: {} }];
  const known =
    cell.error ??
    resolver.error ??
    damage ??
    (analyzer.survivesCaptureLimit ? undefined : describeCaptureGap(observation));
  if (known !== undefined) return failed(known);
  try {
    return ticks?.findings() ?? analyzer.read(observation);
  } catch (error) {
    if (error instanceof LabFailure) return failed(error.message);
    throw error;
  }
}

function makeRow(
  { cell, resolver, path, exists }: Source,
  { variant, fields, cause, error }: RowFinding,
  captureLimited: boolean,
): Row {
  const names = Object.keys(analyzerOf(cell.experiment).columns);
  return {
    experiment: cell.experiment,
    case: cell.case,
    variant,
    scheme: cell.scheme.id,
    server: cell.server.id,
    resolver: resolver.id,
    repeat: cell.repeat,
    ...cell.conditions,
    status: error === undefined ? 'ok' : 'error',
    error,
    ...Object.fromEntries(names.map((name) => [name, error === undefined ? (fields[name] ?? null) : null])),
    cause: cause ?? null,
    ...(cell.details?.steps ? { tickDependent: null, tickChange: null } : {}),
    ...(cell.details?.population
      ? { population: cell.details.population, baseline: cell.details.baseline ?? null }
      : {}),
    capture: exists ? path : null,
    resolverAddresses: resolver.addresses,
    captureLimited,
    simulated: cell.server.setups.some(({ simulated }) => simulated) || cell.details?.simulated === true,
    standIn: cell.server.setups.some(({ standIn }) => standIn),
    wait: cell.wait,
    rootZone: cell.rootZone,
    backend: cell.backend,
    definition: cell.definition,
    fingerprint: resolver.fingerprint,
    rootlab: cell.rootlab ?? null,
  };
}

/** Gives the rows of one resolver in one cell. They keep no part of the capture alive. */
export function readRuns(source: Source): UnplacedRun[] {
  const { dir, cell, resolver, capture, ticks } = source;
  const { addresses, family, version } = resolver;
  const own = involves(addresses);
  const [messages, probing] = splitAtProbes(cell, capture.messages.filter(own));
  const end = probing[0]?.time ?? Number.POSITIVE_INFINITY;
  const events = capture.events.filter((event) => own(event) && event.time < end);
  // A row's counts end before the probes, so a limit that only they reached takes nothing from them.
  const captureLimited = Boolean(resolver.captureLimited) && (resolver.captureLimitedAt ?? 0) < end;
  const viewpoint = { ...resolver, label: peerLabels(cell) };
  const group = (cell.server.kind === 'setup' && cell.server.setups[0]?.group) || null;
  const load = ticks?.load ?? rootLoad(cell, resolver, messages);
  const timeline = ticks && !cell.error && !resolver.error && !source.damage ? ticks.timeline() : undefined;
  const traceOf = (shown = messages) =>
    ticks?.trace(shown, events) ?? traceLines(shown, events, viewpoint, probing);
  return judge({ cell, resolver, messages, probing, events, capture }, source).map((finding) => ({
    ...{ dir, cell, resolver, family, version, group, load },
    row: makeRow(source, finding, finding.captureLimited ?? captureLimited),
    comparisons: finding.comparisons,
    trace: packTrace(traceOf(finding.messages)),
    ...(timeline && { timeline }),
  }));
}
