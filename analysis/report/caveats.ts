import { groupBy, groupsOf, unique } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { analyzerOf } from '../analyzers.ts';
import { AS_SIGNED } from '../results/cell.ts';
import { findNowPassing, isKnownFailure } from '../results/known.ts';
import type { Results, Run } from '../results/row.ts';
import type { Block } from '../tables/table.ts';
import { describeConfigs } from './departures.ts';
import { byExperiment, describePlace, listBlock } from './notes.ts';

function listErrors(runs: Run[]): string[] {
  const failed = runs.filter(({ row }) => row.status === 'error');
  return groupsOf(failed, ({ cell, row }) => [cell.id, row.error]).map((same) => {
    const [first] = same;
    const resolvers = unique(same.map(({ place }) => place.resolver));
    const everyone = resolvers.length > 1 && resolvers.length === first.cell.resolvers.length;
    const who = everyone ? 'all resolvers' : resolvers.join(', ');
    return `${describePlace(first)}, repeat ${first.row.repeat}, ${who}: ${first.row.error}`;
  });
}

const listTickChanges = (runs: Run[]): string[] =>
  runs.flatMap((run) =>
    run.row.tickDependent ? `${describePlace(run)}, ${run.place.resolver}: ${run.row.tickChange}` : [],
  );

const listKnown = (runs: Run[]): string[] =>
  groupsOf(runs, ({ row }) => [row.variant, row.known]).map((same) => {
    const [{ row }] = same;
    return `${row.variant}, for ${unique(same.map(({ place }) => place.resolver)).join(', ')} (${row.known})`;
  });

function describeTickCheck(runs: Run[]): string[] {
  const checked = runs.filter(({ row }) => typeof row.tickDependent === 'boolean');
  const changed = checked.filter(({ row }) => row.tickDependent).length;
  return checked.length > 0
    ? [`With shorter ticks, ${changed} of ${count(checked.length, 'row')} changed.`]
    : [];
}

/** Lists what the experiments and the cells say of themselves, such as what the lab interfered with. */
function listOwnNotes(runs: Run[], servers: string[] = []): string[] {
  const resigned = runs.some(
    ({ row }) => row.rootZone && row.rootZone !== 'compact' && !row.rootZone.endsWith(AS_SIGNED),
  );
  const limited = runs.filter(({ row }) => row.captureLimited).length;
  return [
    ...byExperiment(runs).flatMap(([experiment, own]) => analyzerOf(experiment).notes?.(own) ?? []),
    ...servers,
    ...describeTickCheck(runs),
    ...(limited > 0
      ? [`${count(limited, 'run')} hit the capture's size limit: those counts are lower bounds.`]
      : []),
    ...(resigned
      ? ["The root zone was signed again with the lab's keys, so this is no test of its real signatures."]
      : []),
    ...unique(unique(runs.map(({ cell }) => cell)).flatMap(({ notes }) => notes)),
  ];
}

function listUnrealServers(runs: Run[]): string[] {
  const cells = unique(runs.map(({ cell }) => cell));
  const marked = (mark: 'standIn' | 'simulated') => {
    const setups = cells.flatMap(({ server }) =>
      server.setups.filter((setup) => setup[mark]).map((setup) => ({ setup, server })),
    );
    return [...groupBy(setups, ({ server }) => (server.kind === 'system' ? ` in ${server.id}` : ''))]
      .map(([where, within]) => unique(within.map(({ setup }) => setup.id)).join(', ') + where)
      .join('; ');
  };
  const [standIns, simulated] = [marked('standIn'), marked('simulated')];
  return [
    standIns && `Stand-ins, chosen arbitrarily for letters whose set-up is not public: ${standIns}.`,
    simulated && `Simulated servers, whose priming responses are rebuilt by rules: ${simulated}.`,
  ].filter(Boolean);
}

const noteMetricsOnly = (runs: Run[]) =>
  runs.some(({ metricsOnly }) => metricsOnly)
    ? [
        'Rows that come from metrics alone have no traces, no load on the root, and no details of their servers.',
      ]
    : [];

/** Says in one sentence how the lab differs from the real world. "What ran" has the details. */
function describeLimits(runs: Run[]): string[] {
  const unreal = [
    runs.some(({ row }) => row.simulated) && 'simulated',
    runs.some(({ row }) => row.standIn) && 'arbitrary stand-ins',
  ].filter(Boolean);
  const study = runs.filter(({ row, cell }) => row.config === 'study' && !cell.details?.ownConfig).length;
  const limits = [
    unreal.length > 0 && `some root servers here are ${unreal.join(' or ')}`,
    study > 0 &&
      `${study < runs.length ? 'some ' : ''}resolvers had a 2023 study's settings (\`config: study\`), not their defaults`,
  ].filter(Boolean);
  return limits.length > 0 ? [`Real life may differ: ${limits.join(', and ')}.`] : [];
}

/** A summary gives up to this many errors, missing cells or warnings. It only counts a longer list. */
const MOST_IN_SUMMARY = 3;

const listProblems = ({ runs, missing, warnings }: Results): [title: string, items: string[]][] => [
  ['Lab errors, which are no findings', listErrors(runs)],
  [`Missing: ${count(missing.length, 'cell')} that no folder holds`, missing],
  ['Known failures that now pass, and should come off the list', listKnown(findNowPassing(runs))],
  ['Known failures, which are accepted', listKnown(runs.filter(isKnownFailure))],
  ['Rows that depend on the tick', listTickChanges(runs)],
  ['Warnings', warnings],
];

/** Every cell of a system has this note. A summary makes the same point when it says how sure it is. */
const isAdvice = (note: string) => note.startsWith('In a system, an outcome can depend');

/** Gives the caveats that end a summary. */
export const summaryNotes = (results: Results): string[] => [
  ...listProblems(results).flatMap(([title, items]) => {
    if (items.length <= MOST_IN_SUMMARY) return items.length > 0 ? `${title}: ${items.join('; ')}` : [];
    return `${title}. The full report lists all ${items.length}; the first is: ${items[0]}`;
  }),
  ...describeLimits(results.runs),
  ...listOwnNotes(results.runs).filter((note) => !isAdvice(note)),
];

/** Gives every caveat, with none that points to the report. A figure has to stand alone. */
export const listCaveats = (results: Results): string[] => [
  ...listProblems(results).flatMap(([title, { length }]) =>
    length > 0 ? `${title}${/\d/.test(title) ? '' : `: ${length}`}.` : [],
  ),
  ...describeLimits(results.runs),
  ...listOwnNotes(results.runs),
];

/** Gives the caveats that a summary leaves out, for the end of a full report. */
export const noteBlocks = (results: Results, most?: number): Block[] => [
  ...listProblems(results).flatMap(([title, items]) =>
    items.length > MOST_IN_SUMMARY ? listBlock(title, items, most) : [],
  ),
  ...listBlock('Notes', [...noteMetricsOnly(results.runs), ...listOwnNotes(results.runs).filter(isAdvice)]),
];

/** Gives every caveat, for tables that are printed without a summary. */
export const tableNoteBlocks = (results: Results, most?: number): Block[] => [
  ...listProblems(results).flatMap(([title, items]) => listBlock(title, items, most)),
  ...listBlock('Notes', [
    ...describeConfigs(results.runs),
    ...noteMetricsOnly(results.runs),
    ...listOwnNotes(results.runs, listUnrealServers(results.runs)),
  ]),
];
