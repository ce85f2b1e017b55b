import { type Colour, colourOf, oneLine } from './table.ts';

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

export const style = (text: string, codes: string, { color }: Terminal) =>
  color ? `\x1b[${codes}m${text}\x1b[0m` : text;

export function paint(text: string, mark: Parameters<typeof colourOf>[0], terminal: Terminal): string {
  const colour = colourOf(mark);
  return colour
    ? style(text, `${mark.tcp === 'priming' ? '1;' : ''}38;5;16;48;5;${BACKGROUNDS[colour]}`, terminal)
    : text;
}

export function wrap(text: string, width: number, separator: string | RegExp = ' '): string[] {
  const lines: string[] = [];
  for (const word of oneLine(text).split(separator)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Wraps as `wrap` does, but also breaks a word that is too long for a line. */
export const wrapHard = (text: string, width: number): string[] =>
  wrap(text, width).flatMap((line) =>
    line.length > width ? (line.match(new RegExp(`.{1,${width}}`, 'gu')) ?? []) : line,
  );

export const widest = (texts: string[]) => texts.reduce((most, { length }) => Math.max(most, length), 0);

export const bold = (text: string, width: number, terminal: Terminal) =>
  text ? wrapHard(text, width).map((line) => style(line, '1', terminal)) : [];
