import { describeRepeats, withBrackets, withSign } from './spell.ts';
import {
  type Block,
  type Colour,
  colourOf,
  isMark,
  type Mark,
  mapProse,
  oneLine,
  type Table,
} from './table.ts';

const COLOURS: Record<Colour, string> = {
  green: 'BFE5C0',
  yellow: 'FCEF8F',
  orange: 'FBBF77',
  red: 'F4978E',
  grey: 'D9D9D9',
};

const SPECIAL: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '[': '{[}',
  ']': '{]}',
  '*': '{*}',
  '…': '\\dots{}',
  '✗': '$\\times$',
  '≥': '$\\geq$',
  '↑': '$\\uparrow$',
  '✓': '$\\surd$',
};

const plain = (text: string) =>
  oneLine(text).replace(/[\\~^<>|[\]*…✗✓≥↑#$%&_{}]/g, (char) => SPECIAL[char] ?? `\\${char}`);
const prose = (text: string) => mapProse(text, plain, (code) => `\\texttt{${plain(code)}}`);

function renderCell(cell: Mark | string | null): string {
  if (!isMark(cell)) return plain(cell ?? '');
  const colour = colourOf(cell);
  const fill = colour ? COLOURS[colour] : 'FFFFFF';
  const framed = cell.tcp === 'priming';
  const repeats = describeRepeats(cell, 'interval').join(', ');
  const text =
    plain(framed ? withSign(cell) : withBrackets(cell)) + (repeats && ` {\\scriptsize(${plain(repeats)})}`);
  return `\\fcolorbox[HTML]{${framed ? '000000' : fill}}{${fill}}{\\strut ${text}}`;
}

function renderTable({ title, corner, columns, rows }: Table): string {
  const line = (cells: string[]) => `${cells.join(' & ')} \\\\`;
  return [
    `\\subsection*{${plain(title)}}`,
    '{\\setlength{\\fboxrule}{1pt}\\setlength{\\fboxsep}{1pt}\\setlength{\\tabcolsep}{3pt}\\sbox0{%',
    `\\begin{tabular}{l${'c'.repeat(columns.length)}}`,
    `${line([corner, ...columns].map(plain))} \\hline`,
    ...rows.map(({ label, cells }) => line([label, ...cells].map(renderCell))),
    '\\end{tabular}}%',
    '\\noindent\\ifdim\\wd0>\\linewidth\\resizebox{\\linewidth}{!}{\\usebox0}\\else\\usebox0\\fi\\par\\medskip}',
  ].join('\n');
}

const itemize = (items: string[]) =>
  items.length > 0 ? ['\\begin{itemize}', ...items.map((item) => `\\item ${item}`), '\\end{itemize}'] : [];

function renderBlock(block: Block): string {
  switch (block.kind) {
    case 'heading':
      return `\\section*{${plain(block.text)}}`;
    case 'answer':
    case 'verdicts':
      // LaTeX output has only the tables, and no summary.
      return '';
    case 'paragraph':
      return prose(block.text);
    case 'list':
      return [
        ...(block.title ? [`\\subsection*{${plain(block.title)}}`] : []),
        ...itemize(block.items.map(prose)),
      ].join('\n');
    case 'legend':
      return [
        prose(block.about),
        ...itemize(block.keys.map(({ sample, meaning }) => `${renderCell(sample)} ${meaning}`)),
      ].join('\n');
    case 'table':
      return renderTable(block.table);
  }
}

/** Writes a fragment for `\input`. */
export const toLatex = (blocks: Block[]): string =>
  ['% Needs \\usepackage{xcolor,graphicx}', ...blocks.map(renderBlock)].map((part) => `${part}\n`).join('\n');
