import { groupBy } from '../../common/collections.ts';
import type { Point, Results, Run } from '../results/row.ts';
import { inContext } from '../tables/cube.ts';
import type { Block } from '../tables/table.ts';

export const NOT_FOR_PUBLICATION =
  'NOT FOR PUBLICATION: the captures show which letter a confidential set-up serves.';

export const isRestricted = ({ runs }: Results): boolean => runs.some(({ cell }) => cell.notForPublication);

export const byExperiment = (runs: Run[]) => [...groupBy(runs, ({ row }) => row.experiment)];

export const describePlace = ({ place }: Point): string =>
  inContext(
    `${place.case && `${place.case}, `}scheme ${place.scheme}, server ${place.server}`,
    place.context,
  );

export const cutShort = (items: string[], most: number): string[] =>
  items.length > most ? [...items.slice(0, most), `and ${items.length - most} more: see report.md`] : items;

/** Gives a list of at most `most` items, or nothing if it is empty. */
export const listBlock = (title: string, items: string[], most = Infinity): Block[] =>
  items.length > 0 ? [{ kind: 'list', title, items: cutShort(items, most) }] : [];

export const publicationBlocks = (results: Results): Block[] =>
  isRestricted(results) ? [{ kind: 'paragraph', text: NOT_FOR_PUBLICATION }] : [];
