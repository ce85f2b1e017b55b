// A heat chart has a row for each resolver, and a larger figure is darker. Text formats show it as a table.

import { groupsOf, type Some } from '../../common/collections.ts';
import { spellRuns } from '../../common/count.ts';
import type { Section } from '../analyzer.ts';
import { BLUE, drawText, inlineSvg, round, widestText } from '../figures/svg.ts';
import type { Row, Run } from '../results/row.ts';
import { groupByAxis } from '../tables/cube.ts';
import { type Html, html, prose } from '../tables/html.ts';
import { asBlocks, type Table } from '../tables/table.ts';

export interface Heat {
  text: string;
  /** The shade runs from 0, which is blank, to 1. */
  weight: number;
}

export interface HeatChart<Fields> {
  title: string;
  /** This says how to read the chart. */
  about: string;
  /** Gives the name of a row's panel, or undefined to leave the row out. */
  panel(row: Row & Fields): string | undefined;
  /** Each column, by its heading, gives the figure for one resolver's rows in a panel, or null. */
  columns: Record<string, (rows: Some<Row & Fields>) => Heat | null>;
}

interface Panel {
  title: string;
  lines: { label: string; cells: (Heat | null)[] }[];
}

function panelsOf<Fields>(chart: HeatChart<Fields>, runs: Run[]): Panel[] {
  const rowOf = ({ row }: Run) => row as Row & Fields;
  const shown = runs.filter((run) => run.row.status === 'ok' && chart.panel(rowOf(run)) !== undefined);
  const nameOf = (run: Run) => {
    const { scheme, server, context } = run.place;
    return [chart.panel(rowOf(run)), `scheme ${scheme}`, `server ${server}`, context]
      .filter(Boolean)
      .join(', ');
  };
  const repeatCounts = (own: Run[]) =>
    groupsOf(own, ({ place }) => [place.resolver, place.case]).map(({ length }) => length);
  return groupsOf(shown, nameOf).map((own) => ({
    title: `${nameOf(own[0])}; ${spellRuns(repeatCounts(own))} each`,
    lines: groupByAxis(own, 'resolver').map(([resolver, same]) => {
      const rows = same.map(rowOf) as Some<Row & Fields>;
      return { label: resolver, cells: Object.values(chart.columns).map((figure) => figure(rows)) };
    }),
  }));
}

const [ROW_HEIGHT, DARKEST] = [20, 0.7];

function drawPanel({ title, lines }: Panel, headings: string[]): Html {
  const left = 10 + widestText(lines.map(({ label }) => label));
  const texts = lines.flatMap(({ cells }) => cells.map((cell) => cell?.text ?? ''));
  const step = 8 + widestText(['000', ...headings, ...texts]);
  const write = (text: string, column: number, row: number) =>
    drawText(left + (column + 0.5) * step, row * ROW_HEIGHT + 14, text, { anchor: 'middle' });
  const shade = ({ weight }: Heat, column: number, row: number) =>
    html`<rect x="${round(left + column * step)}" y="${row * ROW_HEIGHT}" width="${round(step - 1)}" height="${ROW_HEIGHT - 1}" fill="${BLUE}" opacity="${(0.05 + DARKEST * Math.min(1, weight)).toFixed(2)}"/>`;
  const rows = lines.map(
    ({ label, cells }, index) =>
      html`${drawText(0, (index + 1) * ROW_HEIGHT + 14, label)}
      ${cells.map((cell, column) => html`${cell && shade(cell, column, index + 1)}${write(cell?.text ?? '-', column, index + 1)}`)}`,
  );
  const drawing = {
    width: left + step * headings.length,
    height: ROW_HEIGHT * (lines.length + 1),
    body: html`${headings.map((heading, column) => write(heading, column, 0))}${rows}`,
  };
  const words = lines.map(
    ({ label, cells }) =>
      `${label}: ${cells.map((cell, at) => `${headings[at]} ${cell?.text ?? 'none'}`).join(', ')}`,
  );
  return html`<h3>${title}</h3><div class="scroll" role="region" aria-label="${title}" tabindex="0">${inlineSvg(drawing, 'img', words.join('; '))}</div>`;
}

const tableOf = ({ title, lines }: Panel, columns: string[]): Table => ({
  ...{ title, columns, corner: 'resolver' },
  rows: lines.map(({ label, cells }) => ({ label, cells: cells.map((cell) => cell?.text ?? '-') })),
});

export function heatSection<Fields>(chart: HeatChart<Fields>): Section {
  const headings = Object.keys(chart.columns);
  return {
    title: chart.title,
    first: true,
    blocks(runs) {
      const tables = panelsOf(chart, runs).map((panel) => tableOf(panel, headings));
      return tables.length > 0 ? [{ kind: 'paragraph', text: chart.about }, ...asBlocks(tables)] : [];
    },
    html(runs) {
      const panels = panelsOf(chart, runs).map((panel) => drawPanel(panel, headings));
      return panels.length > 0 ? html`<p>${prose(chart.about)}</p>${panels}` : null;
    },
  };
}

export const shareHeat = (part: number, whole: number): Heat | null =>
  whole > 0 ? { text: `${Math.round((100 * part) / whole)}%`, weight: part / whole } : null;

/** Gives the lowest and the highest of these figures. The highest sets the shade, which is darkest at `full`. */
export function rangeHeat(figures: (number | null)[], full: number): Heat | null {
  const known = figures.filter((figure) => figure !== null);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  return known.length > 0 ? { text: low < high ? `${low}–${high}` : String(low), weight: high / full } : null;
}
