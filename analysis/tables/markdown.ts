import { spellMark } from './spell.ts';
import {
  type Block,
  type Colour,
  colourOf,
  isMark,
  type Mark,
  mapProse,
  oneLine,
  type Table,
  type VerdictLine,
} from './table.ts';

const SQUARES: Record<Colour, string> = { green: '🟩', yellow: '🟨', orange: '🟧', red: '🟥', grey: '⬜' };

/** Escapes text, and keeps bare addresses from becoming links. A `<` starts a tag only before a letter or the like. */
const plain = (text: string) =>
  oneLine(text)
    .replace(/[\\`*_[\]|~&$@]|:(?=\/\/)|(?<=www)\./gi, '\\$&')
    .replace(/<(?![\s\d=])/g, '&lt;');

const prose = (text: string) =>
  mapProse(text, plain, (code) => `\`${code}\``)
    .trim()
    .replace(/^[#>+=-]/, '\\$&')
    .replace(/^(\d+)([.)])(?=\s|$)/, '$1\\$2');

const square = (colour: Colour | null) => (colour ? `${SQUARES[colour]} ` : '');
const subheading = (title?: string) => (title ? `### ${plain(title)}\n\n` : '');

const renderCell = (cell: Mark | string | null): string =>
  isMark(cell) ? square(colourOf(cell)) + plain(spellMark(cell, 'interval')) : plain(cell ?? '');

function renderTable({ title, corner, columns, rows }: Table): string {
  const line = (cells: string[]) => `| ${cells.join(' | ')} |`;
  return [
    `### ${plain(title)}\n`,
    line([corner, ...columns].map(plain)),
    line([corner, ...columns].map(() => '---')),
    ...rows.map(({ label, cells }) => line([label, ...cells].map(renderCell))),
  ].join('\n');
}

function renderVerdict({ subject, about, verdict, details, ...shown }: VerdictLine): string {
  const name = [subject, about].filter(Boolean).join(', ');
  // Another bullet than that of a list keeps the notes that follow from joining these lines.
  const head = `* ${square(colourOf(shown))}${name && `${prose(name)}: `}**${plain(verdict)}**`;
  return [head, ...details.map((detail) => `  - ${prose(detail)}`)].join('\n');
}

function renderBlock(block: Block): string {
  switch (block.kind) {
    case 'heading':
      return `## ${plain(block.text)}`;
    case 'answer':
      return `## ${plain(block.title)}\n\n**${prose(block.text)}**`;
    case 'verdicts':
      return subheading(block.title) + block.lines.map(renderVerdict).join('\n');
    case 'paragraph':
      return prose(block.text);
    case 'list':
      return subheading(block.title) + block.items.map((item) => `- ${prose(item)}`).join('\n');
    case 'legend':
      return [
        `${prose(block.about)}\n`,
        ...block.keys.map(({ sample, meaning }) => `- ${renderCell(sample)}: ${meaning}`),
      ]
        .join('\n')
        .trim();
    case 'table':
      return renderTable(block.table);
  }
}

export const toMarkdown = (blocks: Block[]): string =>
  blocks.map((block) => `${renderBlock(block).trimEnd()}\n`).join('\n');
