import { basename, dirname } from 'node:path';
import type { Message } from '../../capture/message.ts';
import { readRecords } from '../../capture/records.ts';
import { isAtOrUnder } from '../../metrics/exchanges.ts';
import { type CellRecord, FORMAT } from '../../results/cell.ts';
import { groupBy, unique } from '../../results/collections.ts';
import { placeRuns } from '../../results/places.ts';
import { readRuns } from '../../results/read-cell.ts';
import type { Results, Row } from '../../results/row.ts';
import { gather } from './gather.ts';
import type { ForeignDetails, Twins } from './reading.ts';

/** What a `cell.json` would have said. Addresses are canonical. */
export interface Foreign extends Pick<CellRecord, 'scheme' | 'tests'> {
  letters: CellRecord['addresses']['letters'];
  /** Addresses that belong to one resolver, by its name. */
  hosts: Map<string, string[]>;
}

/** A capture does not say how it was made. */
const UNKNOWN = Object.fromEntries(
  ['addresses', 'hints', 'clock', 'tcp', 'wait', 'rootZone', 'definition', 'fingerprint'].map((field) => [
    field,
    null,
  ]),
);

const isPriming = ({ name, type }: Message) => name === '.' && type === 'NS';
const versionOf = (address: string) => (address.includes(':') ? 6 : 4);

/** Unless the capture shows one of them, nothing says that its zones held alternative addresses. */
const showsAny = (messages: Message[], addresses: Set<string>) =>
  messages.some(({ destination }) => addresses.has(destination)) ||
  messages.some((message) =>
    Object.values(readRecords(message))
      .flat()
      .some(({ data }) => addresses.has(data)),
  );

export async function loadForeign(
  path: string,
  { scheme, tests, letters, hosts }: Foreign,
): Promise<Results> {
  const alternative = new Set(Object.values(letters).flatMap((letter) => letter.alternative));
  const roots = new Set([...alternative, ...Object.values(letters).flatMap((letter) => letter.real)]);
  const { messages, events, warnings, end } = await gather(path, { roots, tests, zones: scheme.zones });
  const queries = messages.filter(({ response, opcode }) => !response && opcode === 0);
  const toRoot = queries.filter(({ destination }) => roots.has(destination));
  const askers = new Set(toRoot.map(({ source }) => source));
  // Some resolvers set RD towards name servers too; only a resolver is sent a test query.
  const given = new Map(
    [...hosts].flatMap(([name, addresses]) => addresses.map((address) => [address, name])),
  );
  const asked = queries.filter(
    ({ name, type, flags, source, destination }) =>
      flags.rd &&
      !roots.has(destination) &&
      tests.some((test) => test.name === name && test.type === type) &&
      (askers.has(destination) || given.has(destination) || !askers.has(source)),
  );
  const addresses = new Set([...askers, ...asked.map(({ destination }) => destination)]);

  const single = new Set([...addresses].filter((address) => !given.has(address)));
  const twinsOf = (version: number): Twins | undefined => {
    const theirs = queries.filter(({ source, ip }) => ip !== version && single.has(source));
    const first = (fits: (message: Message) => boolean) => theirs.find(fits)?.time ?? Infinity;
    if (![...single].some((address) => versionOf(address) !== version)) return undefined;
    return {
      priming: first((message) => isPriming(message) && roots.has(message.destination)),
      work: first(({ name }) => isAtOrUnder(name, tests[0]?.name ?? '')),
      primed: theirs.some(({ destination }) => alternative.has(destination)),
    };
  };
  const byVersion = { 4: twinsOf(4), 6: twinsOf(6) };
  const twins = new Map(
    [...single].flatMap((address) => {
      const found = byVersion[versionOf(address)];
      return found ? [[address, found] as const] : [];
    }),
  );

  const visible = showsAny(messages, alternative);
  const notes = [
    !visible &&
      'The capture shows no alternative root address, so `primed` is unknown. `--alternative` names others.',
    asked.length === 0 &&
      'The capture has no test queries, so `moment` and `resolved` are unknown. `--test` names others.',
    twins.size > 0 &&
      "A resolver's IPv4 and IPv6 addresses have a row each, and what the other could overturn is unknown. `--host` joins them.",
  ].filter((note) => note !== false);
  const cell: CellRecord = {
    ...{
      format: FORMAT,
      id: '',
      experiment: 'capture',
      setting: '',
      definition: '',
      repeat: 1,
      wait: 0,
      rootZone: '',
    },
    ...{
      scheme,
      tests,
      notes,
      resolvers: [],
      backend: 'capture',
      finished: new Date(end * 1000).toISOString(),
    },
    server: { id: basename(path), kind: 'system', setups: [] },
    conditions: {
      addresses: visible ? 'alternative' : 'real',
      hints: 'builtin',
      clock: 'correct',
      tcp: 'open',
    },
    addresses: { client: unique(asked.map(({ source }) => source)), helper: [], letters },
    details: { end, responses: messages.some(({ response }) => response), twins } satisfies ForeignDetails,
  };

  const idOf = (address: string) => given.get(address) ?? address;
  const ends = messages.flatMap((message) =>
    unique([message.source, message.destination].map(idOf)).map((id) => ({ id, message })),
  );
  const [traffic, happenings] = [
    groupBy(ends, ({ id }) => id),
    groupBy(events, ({ source }) => idOf(source)),
  ];
  const runs = unique([...addresses].map(idOf)).flatMap((id) => {
    const resolver = {
      id,
      family: '',
      version: '',
      origin: '',
      fingerprint: '',
      addresses: hosts.get(id) ?? [id],
    };
    const capture = {
      messages: (traffic.get(id) ?? []).map(({ message }) => message),
      events: happenings.get(id) ?? [],
      warnings,
    };
    return readRuns({
      dir: dirname(path),
      path: basename(path),
      exists: path !== '-',
      cell,
      resolver,
      capture,
    });
  });
  const silent = [...hosts].filter(([, own]) => !own.some((address) => addresses.has(address)));
  return {
    runs: placeRuns(runs).map((run) => ({
      ...run,
      place: { ...run.place, context: '' },
      row: { ...run.row, ...UNKNOWN } as Row,
    })),
    missing: [],
    warnings: [
      ...warnings,
      ...silent.map(([name]) => `The host ${name} asked no root address, and got no test query.`),
      ...(runs.length > 0 ? [] : ['Nobody in the capture asks a root address. `--root` names others.']),
    ],
  };
}
