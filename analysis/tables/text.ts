import { groupsOf } from '../results/collections.ts';
import {
  type Block,
  type Colour,
  describeAgreement,
  isMark,
  isUnstable,
  type Mark,
  marksOf,
  oneLine,
  type Table,
  TONES,
  withCue,
} from './table.ts';

export interface Terminal {
  color: boolean;
  /** Wider tables continue below. */
  width?: number;
  /** False keeps each sentence on one line. */
  wrap?: boolean;
}

/** Of the 256 colours, since the basic eight have no orange. */
const BACKGROUNDS: Record<Colour, number> = { green: 151, yellow: 228, orange: 215, red: 210, grey: 250 };

const style = (text: string, codes: string, { color }: Terminal) =>
  color ? `\x1b[${codes}m${text}\x1b[0m` : text;

function paint(text: string, mark: Mark, terminal: Terminal): string {
  const { colour } = TONES[mark.tone];
  return colour ? style(text, `${mark.tcp ? '1;' : ''}38;5;16;48;5;${BACKGROUNDS[colour]}`, terminal) : text;
}

/** The brackets take the place of the padding, which keeps nine schemes within a terminal. */
function spell(mark: Mark, usual = ''): string {
  const text = oneLine(withCue(mark));
  const agreement = describeAgreement(mark);
  return `${mark.tcp ? `[${text}]` : ` ${text} `}${agreement === usual ? '' : `(${agreement || '1 of 1'})`}`;
}

function wrap(text: string, width: number, separator: string | RegExp = ' '): string[] {
  const lines: string[] = [];
  for (const word of oneLine(text).split(separator)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

const widest = (texts: string[]) => texts.reduce((most, { length }) => Math.max(most, length), 0);

/** What most stable cells would say of their repeats. It is said once, in the title. */
function usualAgreement(table: Table): string {
  const stable = marksOf(table).filter((mark) => mark.repeats > 0 && !isUnstable(mark) && mark.errors === 0);
  const [common] = groupsOf(stable, ({ repeats }) => repeats).sort((a, b) => b.length - a.length);
  return common ? describeAgreement(common[0]) : '';
}

function renderTable(table: Table, terminal: Terminal): string {
  const usual = usualAgreement(table);
  const show = (cell: Mark | string | null) =>
    isMark(cell) ? spell(cell, cell.repeats === 0 ? '' : usual) : ` ${oneLine(cell ?? '')} `;
  const labels = table.rows.map(({ label }) => wrap(label, 28, /(?<=[;,]) /));
  const labelWidth = widest([table.corner, ...labels.flat()]);
  const columns = table.columns.map((title, index) => {
    const cells = table.rows.map(({ cells }) => cells[index] ?? null);
    const needed = widest(cells.map(show));
    const heading = wrap(title, Math.max(needed - 1, Math.min(title.length / 3, 24))).map(
      (line) => ` ${line}`,
    );
    return { cells, heading, width: Math.max(needed, widest(heading)) };
  });

  const parts: (typeof columns)[] = [];
  let room = 0;
  for (const column of columns) {
    if (column.width + 1 > room) {
      parts.push([]);
      room = (terminal.width ?? Infinity) - labelWidth;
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
    const body = labels.flatMap(([first = '', ...more], row) => [
      line(
        first,
        part.map(({ cells, width }) => {
          const cell = cells[row] ?? null;
          const text = show(cell).padEnd(width);
          return isMark(cell) ? paint(text, cell, terminal) : text;
        }),
      ),
      ...more,
    ]);
    return [...head, ...body].join('\n');
  });
  const repeats = usual ? `: ${usual} repeats agreed, except where marked` : '';
  return `${style(oneLine(table.title), '1', terminal)}${repeats}\n${drawn.join('\n\n')}`;
}

function renderBlock(block: Block, terminal: Terminal): string {
  const width = terminal.wrap === false ? Infinity : Math.min(terminal.width ?? 100, 110);
  switch (block.kind) {
    case 'heading':
      return style(oneLine(block.text), '1;4', terminal);
    case 'paragraph':
      return wrap(block.text, width).join('\n');
    case 'list': {
      const items = block.items.map((item) => `- ${wrap(item, width - 2).join('\n  ')}`);
      return [...(block.title ? [style(block.title, '1', terminal)] : []), ...items].join('\n');
    }
    case 'legend': {
      const pad = widest(block.keys.map(({ sample }) => spell(sample)));
      const keys = block.keys.map(
        ({ sample, meaning }) => `${paint(spell(sample).padEnd(pad), sample, terminal)} ${meaning}`,
      );
      return [...wrap(block.about, width), ...keys].filter(Boolean).join('\n');
    }
    case 'table':
      return renderTable(block.table, terminal);
  }
}

export const toText = (blocks: Block[], terminal: Terminal): string =>
  blocks.map((block) => `${renderBlock(block, terminal)}\n`).join('\n');
