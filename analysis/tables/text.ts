import { groupsOf, sum } from '../../common/collections.ts';
import { spellRate } from '../statistics/rate.ts';
import { describeRepeats, failureRate, isUnstable, withBrackets } from './spell.ts';
import {
  type Block,
  type Colour,
  colourOf,
  isMark,
  type Mark,
  marksOf,
  oneLine,
  type Table,
  type VerdictLine,
} from './table.ts';

export interface Terminal {
  color: boolean;
  /** Wider tables continue below. */
  width?: number;
  /** False keeps each sentence on one line. */
  wrap?: boolean;
}

/** Sentences and summaries are never wider than this. */
export const PAGE_WIDTH = 100;

/** These are from the 256-colour palette, since the basic eight have no orange. */
const BACKGROUNDS: Record<Colour, number> = { green: 151, yellow: 228, orange: 215, red: 210, grey: 250 };

const style = (text: string, codes: string, { color }: Terminal) =>
  color ? `\x1b[${codes}m${text}\x1b[0m` : text;

function paint(text: string, mark: Parameters<typeof colourOf>[0], terminal: Terminal): string {
  const colour = colourOf(mark);
  return colour
    ? style(text, `${mark.tcp === 'priming' ? '1;' : ''}38;5;16;48;5;${BACKGROUNDS[colour]}`, terminal)
    : text;
}

/** The brackets take the place of the padding, which keeps nine schemes within a terminal. */
const spell = (mark: Mark): string => oneLine(mark.tcp ? withBrackets(mark) : ` ${withBrackets(mark)} `);

function wrap(text: string, width: number, separator: string | RegExp = ' '): string[] {
  const lines: string[] = [];
  for (const word of oneLine(text).split(separator)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Like `wrap`, but also breaks a word that is too long for a line. */
const wrapHard = (text: string, width: number, separator?: RegExp): string[] =>
  wrap(text, width, separator)
    .flatMap((line) => (line.length > width ? wrap(line, width) : line))
    .flatMap((line) => (line.length > width ? (line.match(new RegExp(`.{1,${width}}`, 'gu')) ?? []) : line));

const widest = (texts: string[]) => texts.reduce((most, { length }) => Math.max(most, length), 0);

const bold = (text: string, width: number, terminal: Terminal) =>
  text ? wrapHard(text, width).map((line) => style(line, '1', terminal)) : [];

/** The number of repeats of most cells that never failed. It is said once, in the title. */
function usualRepeats(table: Table): number {
  const [common] = groupsOf(marksOf(table).filter(isClean), ({ repeats }) => repeats).sort(
    (a, b) => b.length - a.length || b[0].repeats - a[0].repeats,
  );
  return common?.[0].repeats ?? 1;
}

const isClean = (mark: Mark) =>
  mark.repeats > 0 && mark.failures.length === 0 && mark.errors === 0 && !isUnstable(mark);

/** The lines of a cell. Its rate goes beside its text, or if `stacked` under it. */
function spellCell(cell: Mark | string | null, usual: number, stacked: boolean): string[] {
  if (!isMark(cell)) return [` ${oneLine(cell ?? '')} `];
  const parts = describeRepeats(cell, stacked ? 'bare' : 'words');
  const lone = parts.length === 0 && cell.repeats === 1 && usual > 1;
  const said = isClean(cell) && cell.repeats === usual ? [] : lone ? [spellRate(failureRate(cell))] : parts;
  if (stacked) return [spell(cell), ...said.map((part) => ` ${part}`)];
  return [spell(cell) + (said.length > 0 ? `(${said.join(', ')})` : '')];
}

function renderTable(table: Table, terminal: Terminal): string {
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

/** Without colour, a sign tells the verdicts apart. */
const SIGNS: Record<Colour, string> = { green: '✓', yellow: '!', orange: '✗', red: '✗', grey: '?' };

function renderVerdicts(
  columns: string[],
  lines: VerdictLine[],
  width: number,
  terminal: Terminal,
): string[] {
  const named = lines.some(({ about }) => about) && width >= 70;
  const subjects = lines.map(({ subject }) => wrapHard(subject, Math.floor(width / 4)));
  const abouts = lines.map(({ about = '' }) => wrapHard(about, Math.floor(width / 3)));
  const [subjectWidth, aboutWidth] = [subjects, abouts].map((texts, at) =>
    widest([columns[at] ?? '', ...texts.flat()]),
  );
  const lead = (subject = '', about = '') =>
    `${subject.padEnd(subjectWidth ?? 0)}  ${named ? `${about.padEnd(aboutWidth ?? 0)}  ` : ''}`;
  const room = Math.max(width - lead().length - 2, 10);
  const body = lines.flatMap((line, row) => {
    const colour = colourOf(line);
    const verdict = wrapHard(line.verdict, room).map((text, at) =>
      paint(`${at === 0 && colour ? SIGNS[colour] : ' '} ${text}`, line, terminal),
    );
    const details = [...(named || !line.about ? [] : [line.about]), ...line.details];
    const result = [
      ...verdict,
      ...details.flatMap((detail) => wrapHard(detail, room)).map((text) => `  ${text}`),
    ];
    const length = Math.max(
      result.length,
      subjects[row]?.length ?? 0,
      named ? (abouts[row]?.length ?? 0) : 0,
    );
    return Array.from({ length }, (_, at) =>
      (lead(subjects[row]?.[at], abouts[row]?.[at]) + (result[at] ?? '')).trimEnd(),
    );
  });
  return columns.length > 0 ? [`${lead(columns[0], columns[1])}  ${columns.at(-1)}`, ...body] : body;
}

function renderBlock(block: Block, terminal: Terminal): string {
  const width = terminal.wrap === false ? Infinity : Math.min(terminal.width ?? PAGE_WIDTH, PAGE_WIDTH);
  switch (block.kind) {
    case 'heading':
      return style(oneLine(block.text), '1;4', terminal);
    case 'answer':
      return [
        ...wrap(block.title, width).map((line) => style(line, '1;4', terminal)),
        ...bold(block.text, width, terminal),
      ].join('\n');
    case 'verdicts':
      return [
        ...bold(block.title, width, terminal),
        ...renderVerdicts(block.columns, block.lines, Math.min(width, 1000), terminal),
      ].join('\n');
    case 'paragraph':
      return wrap(block.text, width).join('\n');
    case 'list': {
      const items = block.items.map((item) => `- ${wrap(item, width - 2).join('\n  ')}`);
      return [...bold(block.title ?? '', width, terminal), ...items].join('\n');
    }
    case 'legend': {
      const pad = widest(block.keys.map(({ sample }) => spell(sample)));
      const keys = block.keys.map(
        ({ sample, meaning }) =>
          `${paint(spell(sample).padEnd(pad), sample, terminal)} ${wrap(meaning, width - pad - 1).join(`\n${' '.repeat(pad + 1)}`)}`,
      );
      return [...wrap(block.about, width), ...keys].filter(Boolean).join('\n');
    }
    case 'table':
      return renderTable(block.table, terminal);
  }
}

export const toText = (blocks: Block[], terminal: Terminal): string =>
  blocks.map((block) => `${renderBlock(block, terminal)}\n`).join('\n');
