import { unique } from '../../../common/collections.ts';
import type { TraceLine } from '../../results/trace.ts';
import { type Html, html } from '../../tables/html.ts';

const TIME_WIDTH = 58;
const CLIENT_GAP = 70;
const FIRST_GAP = 190;
const GAP = 96;
const HEAD = 44;
const ROW = 31;
const CHARACTER = 6.4;

const KNOWN = ['client', 'resolver', 'root letters|real address', 'root letters|new address', 'helper host'];

/** Thirteen letters at two addresses would not fit, so they share two lanes, and each arrow names its letter. */
function locate(peer: string): { lane: string; letter?: string } {
  const [, fresh, letter] = /^@(New-)?([a-m])$/i.exec(peer) ?? [];
  if (letter) return { lane: `root letters|${fresh ? 'new' : 'real'} address`, letter };
  return { lane: peer === '@helper' ? 'helper host' : peer.replace(/^@/, '') };
}

function placeLanes(steps: TraceLine[]): Map<string, number> {
  const seen = unique(
    steps.flatMap(([, , peer, , from]) => [peer, from]).flatMap((peer) => (peer ? locate(peer).lane : [])),
  );
  const lanes = unique([...KNOWN.filter((lane, index) => index < 2 || seen.includes(lane)), ...seen]);
  const x = (index: number) =>
    TIME_WIDTH + 16 + (index > 0 ? CLIENT_GAP : 0) + (index > 1 ? FIRST_GAP + (index - 2) * GAP : 0);
  return new Map(lanes.map((lane, index) => [lane, x(index)]));
}

function drawStep([time, arrow, peer, text, from]: TraceLine, y: number, lanes: Map<string, number>) {
  const laneAt = (lane: string) => lanes.get(lane) ?? 0;
  const clock = html`<text class="time" x="${TIME_WIDTH - 8}" y="${y + 3}">${Number(time).toFixed(3)}</text>`;
  if (!arrow) {
    const left = laneAt('client') + 6;
    return {
      right: left + text.length * CHARACTER,
      svg: html`${clock}<text class="fold" x="${left}" y="${y}">${text}</text>`,
    };
  }
  const { lane, letter } = locate(peer);
  const [near, far] = [laneAt(from ? locate(from).lane : 'resolver'), laneAt(lane)];
  const edge = letter ? far - 7 : far;
  const [start, end] = arrow.endsWith('>') ? [near, edge] : [edge, near];
  const back = end > start ? -6 : 6;
  const label = arrow.includes('T') ? `TCP ${text}` : text;
  const left = Math.min(near, far) + 9;
  const kinds = [
    text.includes('(sz=') && 'response',
    arrow.includes('T') && 'tcp',
    /[(,](TC|SERVFAIL|REFUSED|FORMERR)[,)]/.test(text) && 'trouble',
    arrow.includes('.') && 'event trouble',
  ];
  const svg = html`${clock}<g class="${kinds.filter(Boolean).join(' ')}">
    <path class="line" d="M${start} ${y}H${end}"/><path class="tip" d="M${end} ${y}l${back} -3v6z"/>
    ${letter && html`<circle cx="${far}" cy="${y}" r="7"/><text class="letter" x="${far}" y="${y + 3.5}">${letter}</text>`}
    <text x="${left}" y="${y - 10}">${label}</text>
  </g>`;
  return { right: left + label.length * CHARACTER, svg };
}

/** Draws a sequence diagram: a lane for each party, and an arrow for each message. */
export function drawDiagram(steps: TraceLine[]): Html {
  const lanes = placeLanes(steps);
  const drawn = steps.map((step, index) => drawStep(step, HEAD + (index + 0.7) * ROW, lanes));
  const width = Math.ceil(
    Math.max(...drawn.map(({ right }) => right), Math.max(...lanes.values()) + GAP / 2),
  );
  const height = HEAD + (steps.length + 0.5) * ROW;
  const heads = [...lanes].map(([lane, x]) => {
    const lines = lane.split('|');
    return html`<path class="lane" d="M${x} ${HEAD - 6}V${height}"/>
      ${lines.map((line, index) => html`<text class="party" x="${x}" y="${HEAD - 12 - 14 * (lines.length - 1 - index)}">${line}</text>`)}`;
  });
  return html`<svg class="diagram" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="Sequence diagram of the text trace">
    ${heads}${drawn.map(({ svg }) => svg)}
  </svg>`;
}
