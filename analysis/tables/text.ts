import { type Block, type Colour, colourOf, oneLine, type VerdictLine } from './table.ts';
import { bold, PAGE_WIDTH, paint, style, type Terminal, widest, wrap, wrapHard } from './terminal-style.ts';
import { renderTable, spellPadded } from './text-table.ts';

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
    const cells = [subjects[row], named ? abouts[row] : [], result];
    const length = Math.max(...cells.map((cell) => cell?.length ?? 0));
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
      const pad = widest(block.keys.map(({ sample }) => spellPadded(sample)));
      const keys = block.keys.map(
        ({ sample, meaning }) =>
          `${paint(spellPadded(sample).padEnd(pad), sample, terminal)} ${wrap(meaning, width - pad - 1).join(`\n${' '.repeat(pad + 1)}`)}`,
      );
      return [...wrap(block.about, width), ...keys].filter(Boolean).join('\n');
    }
    case 'table':
      return renderTable(block.table, terminal);
  }
}

export const toText = (blocks: Block[], terminal: Terminal): string =>
  blocks.map((block) => `${renderBlock(block, terminal)}\n`).join('\n');
