import { listBlock } from '../../../analysis/report/notes.ts';
import type { Run } from '../../../analysis/results/row.ts';
import { badge, type Html, html, prose, toHtml } from '../../../analysis/tables/html.ts';
import { findVerdicts, type Ruling } from './verdicts.ts';

function renderRuling(ruling: Ruling, index: number): Html {
  const { context, grade, worst, recovered, headline, failures, repriming, caveats, cost } = ruling;
  const head = html`${badge({ grade, text: worst, recovered })} ${context && html`With <code>${context}</code>: `}${headline}`;
  const aside = [...caveats, cost].filter(Boolean).join(' ');
  const body = html`${toHtml(listBlock('', [...failures, ...repriming]))}${aside && html`<p class="quiet">${prose(aside)}</p>`}`;
  if (index === 0) return html`<p class="headline">${head}</p>${body}`;
  return body.markup ? html`<details><summary>${head}</summary>${body}</details>` : html`<p>${head}</p>`;
}

/** The verdicts in full, for report.html. */
export function renderVerdicts(runs: Run[]): Html {
  const verdicts = findVerdicts(runs).map(
    ({ scheme, naming, rulings }) => html`<article class="verdict">
      <header><h3>${scheme}</h3><p class="quiet">${prose(naming)}</p></header>
      <div>${rulings.map(renderRuling)}</div>
    </article>`,
  );
  return html`<p>A resolver <em>primes</em> when it learns the root servers' addresses from the root and uses them, and <em>resolves</em> when it answers both test queries rightly. Each verdict is marked with the worst outcome of any cold start.</p>${verdicts}`;
}
