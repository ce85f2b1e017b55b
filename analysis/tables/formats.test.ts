import { stripVTControlCharacters } from 'node:util';
import { expect, it } from 'vitest';
import { csvLines, toCsv } from './csv.ts';
import { toHtml } from './html.ts';
import { toLatex } from './latex.ts';
import { outcomeLegend } from './legend.ts';
import { toMarkdown } from './markdown.ts';
import { PLAIN_MARK } from './table.ts';
import { toText } from './text.ts';

const mark = (more) => ({
  ...PLAIN_MARK,
  text: '= 1/0',
  grade: 'ok',
  outcome: 'fine',
  runs: [0],
  ...more,
});
const clean = mark({ agreed: 16, repeats: 16 });
const flaky = mark({ grade: 'neither', agreed: 4, repeats: 16, failures: [{ grade: 'neither', count: 4 }] });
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
    "table,row,column,value,outcome,tcp,agreed,repeats,errors,failed,rateLow,rateHigh,tcpFor\nT,r,5.0,'= 1/0,fine,false,1,1,0,0,0,0.975,\n",
  );
});

it('says the same in a terminal with and without colour, and each outcome differently', () => {
  const cells = [
    ...['ok', 'primedOnly', 'resolvedOnly', 'neither'].map((grade) => mark({ grade })),
    mark({ tcp: 'priming' }),
  ];
  const [plain, coloured] = [false, true].map((color) => toText(table('r', cells), { color }));
  expect(plain.split('\n')[2]).toBe('r         = 1/0   P = 1/0   R = 1/0   ✗ = 1/0  [= 1/0]');
  expect(coloured).not.toBe(plain);
  expect(stripVTControlCharacters(coloured)).toBe(plain);
});

it.each([
  [toMarkdown, '🟩 = 1/0 (0 of 16 failed) | 🟥 ✗ = 1/0 (4 of 16 failed, 7% to 53%)'],
  [toLatex, '(4 of 16 failed, 7\\% to 53\\%)'],
  [toCsv, 'false,4,16,0,4,0.0727,0.5238,'],
  [(blocks) => toHtml(blocks).markup, '<small>4 of 16 failed</small> <small>7% to 53%</small>'],
])('gives the rate of failures with its interval (%#)', (render, rate) => {
  expect(render(table('r', [clean, flaky]))).toContain(rate);
});

it('says once in a terminal that no repeat failed, and marks every other cell', () => {
  const text = toText(table('r', [clean, clean, flaky, mark()]), { color: false });
  expect(text).toContain('T: 0 of 16 repeats failed, except where marked');
  expect(text).toContain('= 1/0   = 1/0   ✗ = 1/0 (4 of 16 failed)  = 1/0 (0 of 1)');
});

it('puts rates under their cells when the terminal has no room beside them', () => {
  expect(
    toText(table('r', [clean, flaky]), { color: false, width: 30 })
      .split('\n')
      .slice(-3, -1),
  ).toEqual(['r         = 1/0   ✗ = 1/0', '                  4 of 16']);
});

it('is never wider than the terminal, whatever its labels and cells hold', () => {
  const long = mark({ text: `${'expected this, '.repeat(12)}${'x'.repeat(150)}` });
  for (const width of [30, 60, 100]) {
    const lines = toText(table('r'.repeat(120), [long, flaky]), { color: false, width }).split('\n');
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(width);
    expect(lines.join('').match(/x/g).length).toBeGreaterThanOrEqual(150);
  }
});

it('continues a table below when the terminal is too narrow', () => {
  const text = toText(table('knot-resolver-5.7.5', Array(9).fill(mark())), { color: false, width: 60 });
  expect(Math.max(...text.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(60);
  expect(text.match(/= 1\/0/g)).toHaveLength(9);
});

const FORMATS = [
  ['a terminal', (blocks) => toText(blocks, { color: false })],
  ['Markdown', toMarkdown],
  ['LaTeX', toLatex],
  ['HTML', (blocks) => toHtml(blocks).markup],
];

const observed = mark({ text: '240', grade: 'neutral', agreed: 6, repeats: 6 });

it.each(FORMATS)('gives repeats that were only observed no failure rate in %s', (_, render) => {
  const blocks = table('r', [observed, observed]);
  const output = render([...blocks, ...outcomeLegend([blocks[0].table])]);
  expect(output).toContain('6 runs');
  expect(output).not.toMatch(/of 6|failed|interval/);
});

it('keeps a cell that was only observed out of the rate in the title, and out of the rates in CSV', () => {
  const text = toText(table('r', [mark({ agreed: 6, repeats: 6 }), observed]), { color: false });
  expect(text).toMatch(/0 of 6 repeats failed, except where marked\n.*\n.* 240 \(6 runs\)/);
  expect(toCsv(table('r', [observed]))).toContain('T,r,5.0,240,fine,false,6,6,0,,,,\n');
});

it('writes the sign of a lower bound as LaTeX has it', () => {
  expect(toLatex(table('r', [mark({ text: '≥ 926' })]))).toContain('$\\geq$ 926');
});
