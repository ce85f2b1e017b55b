import { describeRepeats, isUnstable, signOf, TCP_USES } from './spell.ts';
import {
  type Block,
  colourOf,
  isMark,
  type Mark,
  mapProse,
  PLAIN_MARK,
  type Table,
  type VerdictLine,
} from './table.ts';

/** Markup that is safe to put in a page. All other values are escaped on their way in. */
export class Html {
  constructor(readonly markup: string) {}
}

type Part = Html | string | number | false | null | undefined | Part[];

const escapeText = (text: string) => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

function markupOf(part: Part): string {
  if (part instanceof Html) return part.markup;
  if (Array.isArray(part)) return part.map(markupOf).join('');
  return part || part === 0 ? escapeText(String(part)) : '';
}

/** Line breaks in the template are removed, with their indents. */
export const html = (strings: TemplateStringsArray, ...parts: Part[]): Html =>
  new Html(strings.map((text, index) => text.replace(/\n\s*/g, '') + markupOf(parts[index])).join(''));

export const prose = (text: string): Html =>
  new Html(mapProse(text, escapeText, (code) => `<code>${escapeText(code)}</code>`));

export const slug = (heading: string): string => heading.toLowerCase().replace(/[^a-z0-9]+/g, '-');

const classesOf = (mark: Mark) =>
  ['mark', colourOf(mark), mark.tcp && `tcp ${mark.tcp}`, isUnstable(mark) && 'unstable']
    .filter(Boolean)
    .join(' ');

function inside(mark: Mark): Html {
  const sign = signOf(mark);
  const repeats = describeRepeats(mark, 'interval').map((part) => html` <small>${part}</small>`);
  return html`${sign && html`<b>${sign}</b> `}${mark.text}${repeats}`;
}

/** Draws a mark that cannot be clicked. */
export function badge(shown: Partial<Mark>): Html {
  const mark = { ...PLAIN_MARK, ...shown };
  return html`<span class="${classesOf(mark)}">${inside(mark)}</span>`;
}

function renderCell(cell: Mark | string | null): Html {
  if (!isMark(cell))
    return cell === null ? html`<td class="none">not run</td>` : html`<td class="text">${cell}</td>`;
  const outcomes =
    cell.failures.length > 1
      ? cell.failures.map(({ count, outcome }) => `${count}: ${outcome}`)
      : [cell.outcome];
  const words = [...outcomes, ...(cell.tcp ? [TCP_USES[cell.tcp].words] : [])].join('; ');
  return html`<td>
    <button type="button" class="${classesOf(cell)}" data-runs="${cell.runs.join(' ')}" title="${words}">${inside(cell)}</button>
  </td>`;
}

const renderTable = ({ title, corner, columns, rows }: Table) =>
  html`<div class="scroll" role="region" aria-label="${title}" tabindex="0"><table>
    <caption>${title}</caption>
    <thead><tr>${[corner, ...columns].map((column) => html`<th scope="col">${column}</th>`)}</tr></thead>
    <tbody>${rows.map(({ label, cells }) => html`<tr><th scope="row">${label}</th>${cells.map(renderCell)}</tr>`)}</tbody>
  </table></div>`;

function renderVerdict({ subject, about, verdict, details, ...shown }: VerdictLine): Html {
  return html`<tr><th scope="row">${subject}</th>${about !== undefined && html`<td>${about}</td>`}<td>
    <span class="mark ${colourOf(shown)}">${verdict}</span>${details.map((detail) => html` <span class="detail">${prose(detail)}</span>`)}
  </td></tr>`;
}

function renderBlock(block: Block): Html {
  switch (block.kind) {
    case 'heading':
      return html`<h2 id="${slug(block.text)}">${block.text}</h2>`;
    case 'answer':
      return html`<h2>${block.title}</h2><p class="answer">${prose(block.text)}</p>`;
    case 'verdicts':
      return html`<table class="verdicts">${block.title && html`<caption>${block.title}</caption>`}
        ${block.columns.length > 0 && html`<thead><tr>${block.columns.map((column) => html`<th scope="col">${column}</th>`)}</tr></thead>`}
        <tbody>${block.lines.map(renderVerdict)}</tbody>
      </table>`;
    case 'paragraph':
      return html`<p>${prose(block.text)}</p>`;
    case 'list':
      return html`${block.title && html`<h3>${block.title}</h3>`}
        <ul>${block.items.map((item) => html`<li>${prose(item)}</li>`)}</ul>`;
    case 'legend':
      return html`<div class="legend">
        <ul>${block.keys.map(({ sample, meaning }) => html`<li>${badge(sample)} ${meaning}</li>`)}</ul>
        <p>${prose(block.about)}</p>
      </div>`;
    case 'table':
      return block.table.detail
        ? html`<details class="detail"><summary>${block.table.title}</summary>${renderTable(block.table)}</details>`
        : renderTable(block.table);
  }
}

export const toHtml = (blocks: Block[]): Html => html`${blocks.map(renderBlock)}`;
