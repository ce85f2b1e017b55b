import { compareNaturally, groupsOf, unique, uniqueBy } from '../../common/collections.ts';
import type { Run } from '../results/row.ts';
import { nameValues } from '../tables/cube.ts';
import type { Block } from '../tables/table.ts';
import { listBlock } from './notes.ts';

/** Gives a run for each different record. A capture from elsewhere has no config, and an operator's is none of ours. */
function distinct(runs: Run[]): Run[] {
  const perRecord = new Map(
    runs.filter(({ row, cell }) => row.config && !cell.details?.ownConfig).map((run) => [run.resolver, run]),
  );
  return uniqueBy(perRecord.values(), configOf).sort((a, b) =>
    compareNaturally(a.place.resolver, b.place.resolver),
  );
}

/** Says how one build departed from its program's defaults. `departures` is null if its cells did not record them. */
function configOf({ row: { experiment, resolver, fingerprint, config }, resolver: record }: Run) {
  return { experiment, resolver, fingerprint, config, departures: record.departures ?? null };
}

export const listConfigs = (runs: Run[]) => distinct(runs).map(configOf);

/** Describes the configs that the tables rest on, in a sentence each. */
export function describeConfigs(runs: Run[]): string[] {
  return groupsOf(distinct(runs), ({ row }) => row.config)
    .sort(([a], [b]) => compareNaturally(b.row.config, a.row.config))
    .map((own, _, all) => {
      const { config } = own[0].row;
      const tables =
        all.length === 1 ? 'The tables' : `Tables that ${config === 'study' ? 'name no config' : 'say so'}`;
      const lead = `${tables} rest on \`config: ${config}\``;
      const departing = groupsOf(own, ({ family }) => family).flatMap((same) => {
        const settings = unique(
          same.flatMap(({ resolver }) => resolver.departures ?? []).map(({ setting }) => setting),
        );
        return settings.length > 0 ? `${settings.length} in ${same[0].family}` : [];
      });
      if (departing.length > 0)
        return `${lead}, in which some settings are not the resolver's defaults (${departing.join(', ')}). The report lists them under "What ran".`;
      if (config === 'debian')
        return `${lead}: the files of each resolver's Debian package, with the lab's keys in place of the real ones.`;
      if (config === 'stock')
        return `${lead}: the resolvers' own defaults, but for their addresses, cache size and the lab's key.`;
      return own.some(({ resolver }) => !resolver.departures)
        ? `${lead}, which is not the resolvers' defaults. These results do not record how it departs from them.`
        : `${lead}.`;
    });
}

/** Lists each setting that is not its program's default, with the resolvers that had it. */
export function departureBlocks(runs: Run[]): Block[] {
  return groupsOf(distinct(runs), ({ row }) => row.config).flatMap((own): Block[] => {
    const entries = own.flatMap((run) =>
      (run.resolver.departures ?? []).map((departure) => ({ run, departure })),
    );
    const items = groupsOf(entries, ({ departure }) => departure).map((same) => {
      const { setting, effect } = same[0].departure;
      const who = same.map(({ run }) => run);
      return `${nameValues('resolver', who, own)}: \`${setting}\`. ${effect}`;
    });
    const unknown = own.filter(({ resolver }) => !resolver.departures);
    if (unknown.length > 0 && (items.length > 0 || own[0].row.config === 'study'))
      items.push(
        `${nameValues('resolver', unknown, own)}: some cells do not record how it departs from them.`,
      );
    return listBlock(`Departures from the resolvers' defaults, with config: ${own[0].row.config}`, items);
  });
}
