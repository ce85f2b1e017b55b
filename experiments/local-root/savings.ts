import { type Heat, heatSection } from '../../analysis/report/heat-chart.ts';
import type { Row } from '../../analysis/results/row.ts';
import { median } from '../../common/collections.ts';
import { withCommas } from '../../common/count.ts';
import { RULES } from './rules.ts';

type Figure = 'rootQueries' | 'rootBytes' | 'copyBytes';

const isControl = (row: Row) => row.case === 'control';

/** Gives the median of one resolver's runs with its local root off, or on. */
function medianOf(rows: Row[], field: Figure, on: boolean): number | undefined {
  const [first, ...rest] = rows
    .filter((row) => (on ? row.feature : isControl(row)))
    .map((row) => Number(row[field]));
  return first === undefined ? undefined : median([first, ...rest], (figure) => figure);
}

/** Each figure is shaded by its share of the control's. */
function compare(name: string, field: Figure) {
  const column =
    (pick: (off: number, on: number) => number) =>
    (rows: Row[]): Heat | null => {
      const [off = NaN, on = NaN] = [medianOf(rows, field, false), medianOf(rows, field, true)];
      const figure = pick(off, on);
      return Number.isNaN(figure)
        ? null
        : { text: withCommas(figure), weight: Math.max(0, figure / off) || 0 };
    };
  return {
    [`${name}, off`]: column((off) => off),
    [`${name}, on`]: column((_, on) => on),
    [`${name} saved`]: column((off, on) => off - on),
  };
}

export const savings = heatSection({
  title: 'Queries and bytes saved',
  about:
    'What 20 lookups in different TLDs cost the root servers, as medians, with the local root off and on. The last column has the bytes of one transfer or download, which grow with the zone.',
  panel: (row) => (isControl(row) || row.variant === RULES[0]?.name ? 'The workload' : undefined),
  columns: {
    ...compare('queries', 'rootQueries'),
    ...compare('bytes', 'rootBytes'),
    'one copy'(rows) {
      const bytes = medianOf(rows, 'copyBytes', true);
      return bytes === undefined ? null : { text: withCommas(bytes), weight: 0 };
    },
  },
});
