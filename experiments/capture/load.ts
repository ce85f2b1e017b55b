import { basename, dirname } from 'node:path';
import { STANDARD_INPUT } from '../../analysis/capture/chunks.ts';
import type { Capture, Message } from '../../analysis/capture/message.ts';
import type { ReadOptions } from '../../analysis/capture/read.ts';
import { readRecords } from '../../analysis/capture/records.ts';
import { type CellRecord, FORMAT } from '../../analysis/results/cell.ts';
import { CONDITION_NAMES, DEFAULT_CONDITIONS } from '../../analysis/results/conditions.ts';
import { placeRuns } from '../../analysis/results/places.ts';
import { readRuns } from '../../analysis/results/read-cell.ts';
import type { Results } from '../../analysis/results/row.ts';
import { groupBy, unique } from '../../common/collections.ts';
import type { ForeignDetails } from './analyze.ts';
import { gather } from './gather.ts';
import { findHosts, findOtherFamily } from './hosts.ts';

/** This holds what a `cell.json` would have said. Addresses are canonical. */
export interface Foreign extends Pick<CellRecord, 'scheme' | 'tests'> {
  letters: CellRecord['addresses']['letters'];
  /** These are the addresses of each resolver that the user has named. */
  hosts: Map<string, string[]>;
}

/** A capture does not say how it was made. */
const UNKNOWN = Object.fromEntries(
  [...CONDITION_NAMES, 'wait', 'rootZone', 'definition', 'fingerprint'].map((field) => [field, null]),
);

const NOTES = {
  hidden:
    'The capture shows no alternative root address, so `primed` is unknown. `--alternative` names others.',
  untested: 'The capture has no test queries, so `moment` and `resolved` are unknown. `--test` names others.',
  split:
    "A resolver's IPv4 and IPv6 addresses have a row each, and what the other could overturn is unknown. `--host` joins them.",
};

/** Unless the capture shows one of them, nothing says that its zones held alternative addresses. */
const showsAny = (messages: Message[], addresses: Set<string>) =>
  messages.some(({ destination }) => addresses.has(destination)) ||
  messages.some((message) =>
    Object.values(readRecords(message))
      .flat()
      .some(({ data }) => addresses.has(data)),
  );

/** `visible` tells whether the capture shows alternative addresses. */
function inferCell(
  path: string,
  foreign: Foreign,
  clients: string[],
  visible: boolean,
  details: ForeignDetails,
): CellRecord {
  const { scheme, tests, letters } = foreign;
  const notes = [
    !visible && NOTES.hidden,
    clients.length === 0 && NOTES.untested,
    details.otherFamily.size > 0 && NOTES.split,
  ];
  return {
    format: FORMAT,
    id: '',
    setting: '',
    definition: '',
    repeat: 1,
    wait: 0,
    rootZone: '',
    resolvers: [],
    experiment: 'capture',
    backend: 'capture',
    scheme,
    tests,
    details,
    server: { id: basename(path), kind: 'system', setups: [] },
    conditions: { ...DEFAULT_CONDITIONS, addresses: visible ? 'alternative' : 'real' },
    addresses: { client: clients, helper: [], letters },
    notes: notes.filter((note) => note !== false),
    finished: new Date(details.end * 1000).toISOString(),
  };
}

/** Splits a capture by resolver in one pass, since a production capture may have thousands of them. */
function splitCapture(
  { messages, events }: Capture,
  idOf: (address: string) => string,
): (id: string) => Capture {
  const ends = messages.flatMap((message) =>
    unique([message.source, message.destination].map(idOf)).map((id) => ({ id, message })),
  );
  const traffic = groupBy(ends, ({ id }) => id);
  const eventsById = groupBy(events, ({ source }) => idOf(source));
  return (id) => ({
    messages: (traffic.get(id) ?? []).map(({ message }) => message),
    events: eventsById.get(id) ?? [],
    warnings: [],
  });
}

/** The error blames the root addresses only if the capture's queries could be read. */
function explainNoRows(hasQueries: boolean, skipped: string[]): string {
  if (!hasQueries)
    return `No DNS query was read from the capture${skipped.length > 0 ? ': see what was skipped' : ''}.`;
  const where = skipped.length > 0 ? 'the part of the capture that was read' : 'the capture';
  return `Nobody in ${where} asks a root address. \`--root\` names others.`;
}

/** Gives priming metrics from a capture that has no `cell.json`. */
export async function loadForeign(path: string, foreign: Foreign, options?: ReadOptions): Promise<Results> {
  const { scheme, tests, letters, hosts } = foreign;
  const alternative = new Set(Object.values(letters).flatMap((letter) => letter.alternative));
  const roots = new Set([...alternative, ...Object.values(letters).flatMap((letter) => letter.real)]);
  const named = new Map(
    [...hosts].flatMap(([name, addresses]) => addresses.map((address) => [address, name])),
  );
  const known = { roots, alternative, tests, named };

  const { end, hasQueries, ...capture } = await gather(path, { roots, tests, zones: scheme.zones, options });
  const queries = capture.messages.filter(({ response, opcode }) => !response && opcode === 0);
  const { resolvers, clients } = findHosts(queries, known);
  const details = {
    end,
    responses: capture.messages.some(({ response }) => response),
    otherFamily: findOtherFamily(queries, resolvers, known),
  };
  const cell = inferCell(path, foreign, clients, showsAny(capture.messages, alternative), details);

  const idOf = (address: string) => named.get(address) ?? address;
  const [ids, captureOf] = [unique(resolvers.map(idOf)), splitCapture(capture, idOf)];
  const file = { dir: dirname(path), path: basename(path), exists: path !== STANDARD_INPUT };
  const runs = ids.flatMap((id) => {
    const addresses = hosts.get(id) ?? [id];
    const resolver = { id, family: '', version: '', origin: '', fingerprint: '', addresses };
    return readRuns({ ...file, cell, resolver, capture: captureOf(id) });
  });
  const silent = [...hosts.keys()].filter((name) => !ids.includes(name));
  return {
    runs: placeRuns(runs).map((run) => ({
      ...run,
      place: { ...run.place, context: '' },
      row: { ...run.row, ...UNKNOWN },
    })),
    missing: [],
    warnings: [
      ...capture.warnings,
      ...(hasQueries ? silent : []).map(
        (name) => `The host ${name} asked no root address, and got no test query.`,
      ),
      ...(runs.length > 0 ? [] : [explainNoRows(hasQueries, capture.warnings)]),
    ],
  };
}
