import { cubeOf } from '../../cubes.ts';
import { experimentTables } from '../../tables/cases.ts';
import { cubeTables, type Kind } from '../../tables/cube.ts';
import { type Html, toHtml } from '../../tables/html.ts';
import { outcomeLegend } from '../../tables/legend.ts';
import { asBlocks, type Block } from '../../tables/table.ts';
import { type Choice, conditionsOf, findPickers, type Pickers } from './choice.ts';
import type { PageData } from './data.ts';
import { overviewMeasure, overviewPickers } from './overview.ts';

/** An explorer has one experiment's pickers, and the tables that they choose. */
export interface Explorer {
  /** Its elements' ids, and its names in the URL, start with this. */
  prefix: string;
  pickers: Pickers;
  render(choice: Choice): Html;
}

export function explorerOf(experiment: string, data: PageData): Explorer {
  const runs = data.runs.filter(({ row }) => row.experiment === experiment);
  const cube = cubeOf(experiment);
  const titles = data.titles[experiment] ?? {};
  const blocksOf = ({ by, metric, conditions, merge }: Choice): Block[] => {
    const chosen = runs.filter((run) => conditions === 'all' || conditionsOf(run) === conditions);
    const measure = cube?.measure(metric, merge === 'classes') ?? overviewMeasure(runs, titles, metric);
    const tables = (cube ? cubeTables : experimentTables)(chosen, by as Kind, measure, merge !== 'no');
    return cube
      ? [cube.legend(tables, measure), ...asBlocks(tables)]
      : [...asBlocks(tables), ...outcomeLegend(tables)];
  };
  return {
    prefix: cube?.prefix ?? `${encodeURIComponent(experiment)}.`,
    pickers: cube ? findPickers(runs, cube.metrics) : overviewPickers(runs, titles),
    render: (choice) => toHtml(blocksOf(choice)),
  };
}
