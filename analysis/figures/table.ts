import { sum } from '../../common/collections.ts';
import { type Html, html } from '../tables/html.ts';
import { describeRepeats, withBrackets } from '../tables/spell.ts';
import { type Colour, colourOf, isMark, type Mark, type Table } from '../tables/table.ts';
import { type Drawing, drawLines, drawRule, LINE_HEIGHT, textWidth, widestText, wrapText } from './svg.ts';

/** The fills are the light colours of page.css. */
const FILLS: Record<Colour, string> = {
  green: '#c3e8c6',
  yellow: '#fcef8f',
  orange: '#fdc180',
  red: '#f7a099',
  grey: '#dcdfe3',
};

const [PADDING, LABEL_WIDTH, CELL_WIDTH] = [4, 240, 120];

function drawBox(mark: Mark, x: number, y: number, width: number, height: number): Html {
  const colour = colourOf(mark);
  return html`<rect x="${x + 1}" y="${y + 1}" width="${width - 2}" height="${height - 2}" rx="3" fill="${colour ? FILLS[colour] : '#f3f5f7'}"/>`;
}

export function drawSample(mark: Mark): Drawing {
  const width = textWidth(withBrackets(mark)) + 4 * PADDING;
  const text = drawLines(width / 2, 0, [withBrackets(mark)], { anchor: 'middle' });
  return { width, height: LINE_HEIGHT, body: html`${drawBox(mark, 0, -1, width, LINE_HEIGHT + 2)}${text}` };
}

function cellLines(cell: Mark | string | null): string[] {
  const parts = isMark(cell)
    ? [withBrackets(cell), ...describeRepeats(cell, 'interval')]
    : [cell ?? 'not run'];
  return parts.flatMap((part) => wrapText(part, CELL_WIDTH));
}

export function drawTable({ corner, columns, rows }: Table): Drawing {
  const grid = [{ label: corner, cells: columns }, ...rows].map(({ label, cells }) => [
    wrapText(label, LABEL_WIDTH),
    ...cells.map(cellLines),
  ]);
  const widths = [corner, ...columns].map(
    (_, column) => widestText(grid.flatMap((row) => row[column] ?? [])) + 4 * PADDING,
  );
  const heights = grid.map((row) => Math.max(...row.map(({ length }) => length)) * LINE_HEIGHT + 2 * PADDING);
  const boxes = grid.flatMap((cells, row) =>
    cells.map((lines, column) => {
      const [x, y] = [sum(widths.slice(0, column)), sum(heights.slice(0, row))];
      const [width, height] = [widths[column] ?? 0, heights[row] ?? 0];
      const top = y + (height - lines.length * LINE_HEIGHT) / 2;
      if (column === 0) return drawLines(0, top, lines, { faint: row === 0 });
      const cell = rows[row - 1]?.cells[column - 1] ?? null;
      const text = drawLines(x + width / 2, top, lines, { anchor: 'middle', bold: row === 0 });
      return html`${isMark(cell) && drawBox(cell, x, y, width, height)}${text}`;
    }),
  );
  const rule = drawRule(`M0 ${(heights[0] ?? 0) - 1}H${sum(widths)}`);
  return { width: sum(widths), height: sum(heights), body: html`${rule}${boxes}` };
}
