import { stripVTControlCharacters } from 'node:util';
import { expect, it } from 'vitest';
import { csvLines, toCsv } from './csv.ts';
import { toHtml } from './html.ts';
import { toLatex } from './latex.ts';
import { toMarkdown } from './markdown.ts';
import { toText } from './text.ts';

const mark = (more) => ({
  text: '= 1/0',
  tone: 'green',
  outcome: 'fine',
  tcp: false,
  agreed: 1,
  repeats: 1,
  errors: 0,
  runs: [0],
  ...more,
});
const table = (label, cells, columns = cells.map((_, index) => `5.${index}`)) => [
  { kind: 'table', table: { title: 'T', corner: 'resolver', columns, rows: [{ label, cells }] } },
];

it.each([
  [
    'Markdown',
    toMarkdown,
    '<img src=x> [a](b) a|b *c* http://x',
    '&lt;img src=x> \\[a\\](b) a\\|b \\*c\\* http\\://x',
  ],
  ['LaTeX', toLatex, '\\input{x} 5% a_b & $', '\\textbackslash{}input\\{x\\} 5\\% a\\_b \\& \\$'],
  ['HTML', (blocks) => toHtml(blocks).markup, '<b a="&">', '&#60;b a=&#34;&#38;&#34;&#62;'],
  ['a terminal', (blocks) => toText(blocks, { color: false }), 'a\x1b[2Jb\nc', 'a [2Jb c'],
])('keeps names as text in %s', (_, render, name, escaped) => {
  const blocks = [...table(name, [mark({ text: name })], [name]), { kind: 'list', items: [name] }];
  const output = render(blocks);
  expect(output.split(escaped).length).toBeGreaterThan(3);
  expect(output).not.toContain(name);
});

it('writes no live formula in CSV, and leaves a lone sign and numbers alone', () => {
  expect(csvLines([['=1+1', ' @x', '+a', '-a', '=', -1, 'a,"b"', null, [true, false]]])).toBe(
    `'=1+1,' @x,'+a,'-a,=,-1,"a,""b""",,true false\n`,
  );
  expect(toCsv(table('r', [mark(), null]))).toBe(
    "table,row,column,value,outcome,tcp,agreed,repeats,errors\nT,r,5.0,'= 1/0,fine,false,1,1,0\n",
  );
});

it('says the same in a terminal with and without colour, and each outcome differently', () => {
  const cells = [...['green', 'yellow', 'orange', 'red'].map((tone) => mark({ tone })), mark({ tcp: true })];
  const [plain, coloured] = [false, true].map((color) => toText(table('r', cells), { color }));
  expect(plain.split('\n')[2]).toBe('r         = 1/0   P = 1/0   R = 1/0   ✗ = 1/0  [= 1/0]');
  expect(coloured).not.toBe(plain);
  expect(stripVTControlCharacters(coloured)).toBe(plain);
});

it('says once that repeats agreed, and marks the cells where they did not', () => {
  const text = toText(table('r', [mark({ agreed: 3, repeats: 3 }), mark({ agreed: 2, repeats: 3 })]), {
    color: false,
  });
  expect(text).toContain('T: 3 of 3 repeats agreed, except where marked');
  expect(text).toContain('= 1/0   = 1/0 (~2 of 3)');
});

it('continues a table below when the terminal is too narrow', () => {
  const text = toText(table('knot-resolver-5.7.5', Array(9).fill(mark())), { color: false, width: 60 });
  expect(Math.max(...text.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(60);
  expect(text.match(/= 1\/0/g)).toHaveLength(9);
});
