// These parts of SVG drawings use attributes and no style sheet, so that they look the same in report.html
// and in a file of their own. Text and lines take the current colour, which a dark page changes.

import { sum } from '../../common/collections.ts';
import { type Html, html } from '../tables/html.ts';

export interface Drawing {
  width: number;
  height: number;
  body: Html;
}

export const FONT_SIZE = 12;
export const LINE_HEIGHT = 16;
/** Bold text is up to this many times as wide. */
const BOLD_WIDTH = 1.15;
export const BLUE = '#3b7fc4';

export const round = (number: number): number => Math.round(number * 10) / 10;

function characterWidth(character: string): number {
  if (/[ .,:;'|!()[\]/fijlrt-]/.test(character)) return 4;
  if (/[mwMW%@]|[^ -~]/.test(character)) return FONT_SIZE;
  return /[A-Z]/.test(character) ? 9 : 7.6;
}

/** Gives an estimate that errs on the wide side, since the viewer chooses the font. */
export const textWidth = (text: string): number => sum([...text].map(characterWidth));

export const widestText = (texts: string[]): number => Math.max(0, ...texts.map(textWidth));

/** Breaks a text into lines at its spaces, and inside a word that is wider than a line. */
export function wrapText(text: string, width: number): string[] {
  const piece = new RegExp(`.{1,${Math.floor(width / FONT_SIZE)}}`, 'gsu');
  const words = text.split(' ').flatMap((word) => (textWidth(word) > width && word.match(piece)) || word);
  const lines: string[] = [];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

interface TextStyle {
  anchor?: 'middle' | 'end';
  bold?: boolean;
  faint?: boolean;
}

export const drawText = (x: number, y: number, text: string, { anchor, bold, faint }: TextStyle = {}): Html =>
  html`<text x="${round(x)}" y="${round(y)}"${anchor && html` text-anchor="${anchor}"`}${bold && html` font-weight="bold"`}${faint && html` opacity="0.7"`}>${text}</text>`;

/** Draws lines of text, of which the first has its top at `top`. */
export const drawLines = (x: number, top: number, lines: string[], style?: TextStyle): Html =>
  html`${lines.map((line, index) => drawText(x, top + FONT_SIZE + index * LINE_HEIGHT, line, style))}`;

export const drawRule = (path: string, opacity = 0.2): Html =>
  html`<path d="${path}" fill="none" stroke="currentColor" opacity="${opacity}"/>`;

export function paragraph(text: string, width: number, style?: TextStyle): Drawing {
  const weight = style?.bold ? BOLD_WIDTH : 1;
  const lines = wrapText(text, width / weight);
  return {
    width: widestText(lines) * weight,
    height: lines.length * LINE_HEIGHT,
    body: drawLines(0, 0, lines, style),
  };
}

/** Lays drawings out like words: side by side, and in a new row where the next would pass `width`. */
export function arrange(drawings: Drawing[], width: number, [across, down]: [number, number]): Drawing {
  let [x, y, right, bottom] = [0, 0, 0, 0];
  const placed = drawings.map((drawing) => {
    if (x > 0 && x + drawing.width > width) [x, y] = [0, bottom + down];
    const group = html`<g transform="translate(${round(x)} ${round(y)})">${drawing.body}</g>`;
    [right, bottom] = [Math.max(right, x + drawing.width), Math.max(bottom, y + drawing.height)];
    x += drawing.width + across;
    return group;
  });
  return { width: right, height: bottom, body: html`${placed}` };
}

export const stack = (drawings: Drawing[], gap: number): Drawing =>
  arrange(
    drawings.filter(({ height }) => height > 0),
    0,
    [1, gap],
  );

/** Draws a sample with its meaning beside it, for a legend. */
export const legendKey = (sample: Drawing, meaning: string): Drawing =>
  arrange([sample, paragraph(meaning, 560)], Infinity, [6, 0]);

/** Gives the first of 1, 2, 5, 10, 20 and so on, or of their fractions, that is at least `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((times) => power * times >= least) ?? 10);
}

/** Gives the multiples of `step` from `from` to `to`. */
export function multiplesOf(step: number, from: number, to: number): number[] {
  const first = Math.ceil(from / step - 1e-9);
  return Array.from(
    { length: Math.floor(to / step + 1e-9) - first + 1 },
    (_, index) => (first + index) * step,
  );
}

/** Writes a drawing as an element of a page. */
export const inlineSvg = ({ width, height, body }: Drawing, role: 'img' | 'group', label: string): Html =>
  html`<svg width="${Math.ceil(width)}" height="${Math.ceil(height)}" viewBox="0 0 ${Math.ceil(width)} ${Math.ceil(height)}" role="${role}" aria-label="${label}">${body}</svg>`;
