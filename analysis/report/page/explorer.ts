import { cubeOf } from '../../cubes.ts';
import type { Html } from '../../tables/html.ts';
import { type Choice, findPickers, type Pickers, renderCube } from './choice.ts';
import type { PageData } from './data.ts';
import { overviewPickers, renderOverview } from './overview.ts';

/** One experiment's pickers, and the tables that they choose. */
export interface Explorer {
  /** Its elements' ids, and its names in the URL, start with this. */
  prefix: string;
  pickers: Pickers;
  render(choice: Choice): Html;
}

export function explorerOf(experiment: string, data: PageData): Explorer {
  const runs = data.runs.filter(({ row }) => row.experiment === experiment);
  const cube = cubeOf(experiment);
  const prefix = cube?.prefix ?? `${encodeURIComponent(experiment)}.`;
  if (cube)
    return {
      prefix,
      pickers: findPickers(runs, cube.metrics),
      render: (choice) => renderCube(cube, runs, choice),
    };
  const titles = data.titles[experiment] ?? {};
  return {
    prefix,
    pickers: overviewPickers(runs, titles),
    render: (choice) => renderOverview(runs, titles, choice),
  };
}
