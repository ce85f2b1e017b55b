import type { Run } from '../../analysis/results/row.ts';
import { nameValues, valuesOf } from '../../analysis/tables/cube.ts';
import { type Html, html } from '../../analysis/tables/html.ts';
import { groupsOf } from '../../common/collections.ts';
import { defaultRuns } from './background.ts';

/** Each limit's label sits on this side of its line, since two of them are close. */
const LIMITS = { 512: 'middle', 1232: 'end', 1500: 'start' };
const [WIDTH, HEAD, ROW, NUMBERS] = [340, 22, 20, 84];

interface Sizes {
  scheme: string;
  udp: number;
  /** This is zero unless it is larger than `udp`. */
  tcp: number;
}

function sizesOf(runs: Run[], scheme: string): Sizes {
  const own = runs.filter(({ place }) => place.scheme === scheme);
  const largest = (field: string) => own.reduce((most, { row }) => Math.max(most, Number(row[field])), 0);
  const [udp, any] = [largest('largestUdpResponse'), largest('largestResponse')];
  return { scheme, udp, tcp: any > udp ? any : 0 };
}

function drawPanel(title: string, sizes: Sizes[], left: number, x: (bytes: number) => number): Html {
  const height = HEAD + sizes.length * ROW + 4;
  const limits = Object.entries(LIMITS).map(([bytes, anchor]) => {
    const at = x(Number(bytes));
    return html`<path class="limit" d="M${at} ${HEAD - 6}V${height}"/><text x="${at}" y="11" text-anchor="${anchor}">${bytes}</text>`;
  });
  const rows = sizes.map(({ scheme, udp, tcp }, index) => {
    const y = HEAD + (index + 0.5) * ROW;
    return html`<text class="name" x="0" y="${y + 4}">${scheme}</text>
      <path class="lane" d="M${left} ${y}H${WIDTH - NUMBERS}"/>
      ${tcp > 0 && html`<circle class="tcp" cx="${x(tcp)}" cy="${y}" r="4"/>`}
      ${udp > 0 && html`<circle cx="${x(udp)}" cy="${y}" r="4.5"/>`}
      <text x="${WIDTH - 40}" y="${y + 4}" text-anchor="end">${udp || '-'}</text>
      <text x="${WIDTH}" y="${y + 4}" text-anchor="end">${tcp || ''}</text>`;
  });
  const words = sizes.map(
    ({ scheme, udp, tcp }) => `${scheme}: ${udp || 'none'} over UDP${tcp ? `, ${tcp} over TCP` : ''}`,
  );
  return html`<figure><figcaption>${title}</figcaption>
    <svg class="chart" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${words.join('; ')}">
      ${limits}<text x="${WIDTH - 40}" y="11" text-anchor="end">UDP</text><text x="${WIDTH}" y="11" text-anchor="end">TCP</text>${rows}
    </svg></figure>`;
}

/** Draws a panel for each server, all on one scale. Servers with equal sizes share one. */
function drawSizeChart(runs: Run[]): Html | null {
  const schemes = valuesOf(runs, 'scheme').map(({ place }) => place.scheme);
  const servers = groupsOf(runs, ({ place }) => place.server).map((own) => ({
    own,
    sizes: schemes.map((scheme) => sizesOf(own, scheme)),
  }));
  const all = servers.flatMap(({ sizes }) => sizes.flatMap(({ udp, tcp }) => [udp, tcp])).filter(Boolean);
  if (all.length === 0) return null;
  const [least, most] = [Math.min(400, ...all), Math.max(2000, ...all)];
  const left = Math.min(120, 12 + 6.5 * Math.max(...schemes.map(({ length }) => length)));
  const x = (bytes: number) =>
    Math.round(left + 6 + ((WIDTH - NUMBERS - left - 12) * Math.log(bytes / least)) / Math.log(most / least));
  const panels = groupsOf(servers, ({ sizes }) => sizes).map((same) => {
    const members = same.flatMap(({ own }) => own);
    return drawPanel(nameValues('server', members, runs), same[0].sizes, left, x);
  });
  return html`<div class="panels">${panels}</div>`;
}

export function renderSizes(all: Run[]): Html | null {
  const runs = defaultRuns(all);
  const chart = drawSizeChart(runs);
  const context = runs[0]?.place.context;
  const about = html`<p>The largest priming response that any resolver received${context && html` with <code>${context}</code>`}, in bytes on a log scale: ● over UDP, ○ over TCP if that was larger. The lines are the limit without EDNS (512), the usual EDNS limit (1232) and Ethernet's MTU (1500).</p>`;
  return chart && html`${about}${chart}`;
}
