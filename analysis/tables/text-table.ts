import { groupsOf, sum } from '../../common/collections.ts';
import { describeRepeats, isJudged, isUnstable, spellSample, withBrackets } from './spell.ts';
import { isMark, type Mark, marksOf, oneLine, type Table } from './table.ts';
import { bold, paint, type Terminal, widest, wrap, wrapHard } from './terminal-style.ts';

/** The brackets take the place of the padding, which keeps nine schemes within a terminal. */
export const spellPadded = (mark: Mark): string =>
  oneLine(mark.tcp ? withBrackets(mark) : ` ${withBrackets(mark)} `);

/** Gives the number of repeats of most cells that never failed. It is said once, in the title. */
function usualRepeats(table: Table): number {
  const [common] = groupsOf(marksOf(table).filter(isClean), ({ repeats }) => repeats).sort(
    (a, b) => b.length - a.length || b[0].repeats - a[0].repeats,
  );
  return common?.[0].repeats ?? 1;
}

const isClean = (mark: Mark) =>
  isJudged(mark) && mark.repeats > 0 && mark.failures.length === 0 && mark.errors === 0 && !isUnstable(mark);

/** Gives the lines of a cell. Its rate goes beside its text, or if `stacked` under it. */
function spellCell(cell: Mark | string | null, usual: number, stacked: boolean): string[] {
  if (!isMark(cell)) return [` ${oneLine(cell ?? '')} `];
  const parts = describeRepeats(cell, stacked ? 'bare' : 'words');
  const lone = parts.length === 0 && cell.repeats === 1 && usual > 1;
  const said = isClean(cell) && cell.repeats === usual ? [] : lone ? [spellSample(cell)] : parts;
  if (stacked) return [spellPadded(cell), ...said.map((part) => ` ${part}`)];
  return [spellPadded(cell) + (said.length > 0 ? `(${said.join(', ')})` : '')];
}

export function renderTable(table: Table, terminal: Terminal): string {
  // The fields of a detail table leave the count of repeats to the outcome beside them.
  const usual = table.detail === undefined ? usualRepeats(table) : 1;
  const width = Math.max(terminal.width ?? Infinity, 20);
  const labels = table.rows.map(({ label }) =>
    wrap(label, 28, /(?<=[;,]) /).flatMap((line) => wrapHard(line, Math.floor(width / 2))),
  );
  const labelWidth = widest([table.corner, ...labels.flat()]);
  const cellWidth = width - labelWidth - 1;
  const fitCell = (line: string) =>
    line.length > cellWidth ? wrapHard(line.trim(), cellWidth - 1).map((part) => ` ${part}`) : line;
  const layOut = (stacked: boolean) =>
    table.columns.map((title, index) => {
      const cells = table.rows.map(({ cells }) => cells[index] ?? null);
      const lines = cells.map((cell) => spellCell(cell, usual, stacked).flatMap(fitCell));
      const needed = widest(lines.flat());
      const heading = wrap(title, Math.max(needed - 1, Math.min(title.length / 3, 24))).flatMap((line) =>
        fitCell(` ${line}`),
      );
      return { cells, lines, heading, width: Math.max(needed, widest(heading)) };
    });
  const beside = layOut(false);
  const fits = labelWidth + sum(beside.map(({ width }) => width + 1)) <= width;
  const columns = fits ? beside : layOut(true);

  const parts: (typeof columns)[] = [];
  let room = 0;
  for (const column of columns) {
    if (column.width + 1 > room) {
      parts.push([]);
      room = width - labelWidth;
    }
    parts.at(-1)?.push(column);
    room -= column.width + 1;
  }

  const line = (label: string, cells: string[]) => [label.padEnd(labelWidth), ...cells].join(' ').trimEnd();
  const drawn = parts.map((part) => {
    const height = Math.max(...part.map(({ heading }) => heading.length));
    const head = Array.from({ length: height }, (_, at) =>
      line(
        at === height - 1 ? table.corner : '',
        part.map(({ heading, width }) => (heading[at - height + heading.length] ?? '').padEnd(width)),
      ),
    );
    const body = labels.flatMap((label, row) => {
      const length = Math.max(label.length, ...part.map(({ lines }) => lines[row]?.length ?? 0));
      return Array.from({ length }, (_, at) =>
        line(
          label[at] ?? '',
          part.map(({ cells, lines, width }) => {
            const [cell = null, text] = [cells[row], lines[row]?.[at]];
            const padded = (text ?? '').padEnd(width);
            return isMark(cell) && text ? paint(padded, cell, terminal) : padded;
          }),
        ),
      );
    });
    return [...head, ...body].join('\n');
  });
  const repeats = usual > 1 ? `: 0 of ${usual} repeats failed, except where marked` : '';
  return [...bold(table.title + repeats, width, terminal), drawn.join('\n\n')].join('\n');
}
