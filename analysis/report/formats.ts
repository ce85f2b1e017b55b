import { toCsv } from '../tables/csv.ts';
import { toLatex } from '../tables/latex.ts';
import { toMarkdown } from '../tables/markdown.ts';
import type { Block } from '../tables/table.ts';
import type { Terminal } from '../tables/terminal-style.ts';
import { toText } from '../tables/text.ts';

export const FORMATS = {
  text: toText,
  markdown: toMarkdown,
  csv: toCsv,
  latex: toLatex,
} satisfies Record<string, (blocks: Block[], terminal: Terminal) => string>;

export type Format = keyof typeof FORMATS;

export function standardOutput(): Terminal {
  const { NO_COLOR, FORCE_COLOR, TERM, COLUMNS } = process.env;
  const wanted = FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY === true && TERM !== 'dumb';
  return {
    color: wanted && !NO_COLOR,
    width: process.stdout.columns || (Number(COLUMNS) >= 20 ? Math.floor(Number(COLUMNS)) : undefined),
  };
}
