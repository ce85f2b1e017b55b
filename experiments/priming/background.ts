import { describeConditions } from '../../analysis/results/places.ts';
import type { Run } from '../../analysis/results/row.ts';
import { loadByScheme } from '../../analysis/rssac002/load.ts';
import { spellRange } from '../../analysis/summary/wording.ts';
import { groupByAxis, inContext } from '../../analysis/tables/cube.ts';
import { showValue } from '../../analysis/tables/measures.ts';
import { asBlocks, type Block, plainTable, type Table } from '../../analysis/tables/table.ts';
import { compareNaturally, groupBy, groupsOf, unique } from '../../common/collections.ts';
import { withCommas } from '../../common/count.ts';
import { primingFields } from './columns.ts';
import { hasLearned } from './metrics.ts';
import { BASELINE } from './verdict/pairs.ts';

/** Metrics alone do not list the letters. */
const ROOT_LETTERS = 13;

const findings = (runs: Run[]) => runs.filter(({ row }) => row.status === 'ok');

/** Gives the findings under the default conditions, or failing that under the first that ran. */
export function defaultRuns(runs: Run[]): Run[] {
  const all = findings(runs);
  return all.filter(({ place }) => place.context === all[0]?.place.context);
}

/** Lists the values seen, the most common first, with their shares if there are several. */
function tally(values: unknown[]): string {
  const groups = groupsOf(values, (value) => value).sort((a, b) => b.length - a.length);
  const share = (same: unknown[]) => (groups.length > 1 ? ` (${same.length} of ${values.length})` : '');
  return groups.map((same) => showValue(same[0]) + share(same)).join(', ');
}

function addressQueries(runs: Run[], fits: (glue: number, all: number) => boolean): string {
  const counts = runs.flatMap(({ row, cell }) => {
    const { glue, addressQueries } = primingFields(row);
    return glue !== null && fits(glue, 2 * (Object.keys(cell.addresses.letters).length || ROOT_LETTERS))
      ? [addressQueries]
      : [];
  });
  return counts.length > 0 ? spellRange(counts) : '';
}

const seen = (field: string) => (runs: Run[]) =>
  tally(runs.map(({ row }) => row[field]).filter((value) => value !== null));

const ABOUT_PROPERTIES =
  'Address queries are split by how many root addresses the fullest priming response held. The EDNS size is that of the first priming query. A resolver validates if it set AD on its right answers.';

const PROPERTIES: Record<string, (runs: Run[]) => string> = {
  moment: seen('moment'),
  'address queries, given all': (runs) => addressQueries(runs, (glue, all) => glue >= all),
  'address queries, given some': (runs) => addressQueries(runs, (glue, all) => glue > 0 && glue < all),
  'address queries, given none': (runs) => addressQueries(runs, (glue) => glue === 0),
  'EDNS size': seen('ednsSize'),
  validates: seen('validated'),
};

/** A resolver that validates priming responses cannot prime when no signature is valid. */
function primesWhenSkewed(runs: Run[]): string {
  const skewed = runs.filter(({ row }) => describeConditions(row).join() === 'clock: skewed');
  const learned = ({ row }: Run) => hasLearned(primingFields(row)) === true;
  const primed = skewed.filter(learned);
  if (skewed.length === 0) return '';
  if (primed.length === 0 || primed.length === skewed.length) return showValue(primed.length > 0);
  const schemes = unique(primed.map(({ row }) => row.scheme)).sort(compareNaturally);
  const byScheme = skewed.every((run) => learned(run) === schemes.includes(run.row.scheme));
  return byScheme ? `under ${schemes.join(', ')}` : `in ${primed.length} of ${skewed.length} runs`;
}

export function propertyBlocks(all: Run[]): Block[] {
  const runs = defaultRuns(all);
  if (!runs[0]) return [];
  const lines = groupByAxis(runs, 'resolver').map(([resolver, own]) => [
    resolver,
    ...Object.values(PROPERTIES).map((say) => say(own)),
    primesWhenSkewed(findings(all).filter(({ place }) => place.resolver === resolver)),
  ]);
  const title = inContext('Over all schemes and servers', runs[0].place.context);
  const table = plainTable(
    title,
    ['resolver', ...Object.keys(PROPERTIES), 'primes with a skewed clock'],
    lines,
  );
  return [{ kind: 'paragraph', text: ABOUT_PROPERTIES }, ...asBlocks([table])];
}

function loadTable([context, runs]: [string, Run[]]): Table[] {
  const loads = loadByScheme(runs).sort((a, b) => compareNaturally(a.scheme, b.scheme));
  const today = loads.find(({ scheme }) => scheme === BASELINE);
  const fields = {
    queries: 'queries',
    tcpQueries: 'over TCP',
    queryBytes: 'query bytes',
    responseBytes: 'response bytes',
  };
  const lines = loads.map((load) => [
    load.scheme,
    ...(Object.keys(fields) as (keyof typeof fields)[]).map((field) => {
      const mean = load[field] < 100 ? load[field].toFixed(1) : withCommas(Math.round(load[field]));
      return today?.[field] && load !== today
        ? `${mean} (×${(load[field] / today[field]).toFixed(1)})`
        : mean;
    }),
    String(load.runs),
  ]);
  return loads.length > 1
    ? [plainTable(inContext('Mean of one run', context), ['scheme', ...Object.values(fields), 'runs'], lines)]
    : [];
}

export function loadBlocks(runs: Run[]): Block[] {
  const measured = findings(runs).filter(({ metricsOnly }) => !metricsOnly);
  const tables = [...groupBy(measured, ({ place }) => place.context)].flatMap(loadTable);
  const text = `What one cold start and its test queries ask of all letters together, counted as RSSAC002 counts; in brackets, next to ${BASELINE}. Only resolvers and servers that ran under every scheme count. Failing runs count too, loops included.`;
  return tables.length > 0 ? [{ kind: 'paragraph', text }, ...asBlocks(tables)] : [];
}
