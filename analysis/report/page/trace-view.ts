import type { TraceLine } from '../../results/trace.ts';
import { type Html, html, prose } from '../../tables/html.ts';
import { spellStep } from '../step-text.ts';
import { drawDiagram } from './diagram.ts';

export async function unpack<Packed = TraceLine[]>(packed: string): Promise<Packed> {
  const bytes = Uint8Array.from(atob(packed), (char) => char.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw'))).json();
}

const NOTATION = [
  'Times are in seconds, and a dashed arrow is a response.',
  '`sz=` is its size in bytes. `an=`, `ns=` and `ar=` count the records in its answer, authority and additional sections: `an=13/1` is 13 records and 1 signature.',
  '`udp=` is the EDNS buffer size, `DO` asks for signatures, `AD` means validated, and `TC` truncated.',
  '`@a` is root server A at its real address, and `@New-A` at its new one. `@helper` serves the zones below the root, and `@client` sends the test queries.',
];

export const TRACE_KEY = html`<p class="quiet key">${prose(NOTATION.join(' '))}</p>`;

/** Renders a trace as a diagram, and as text. */
export const renderSteps = (steps: TraceLine[], resolver: string): Html =>
  html`<div class="scroll" tabindex="0">${drawDiagram(steps)}</div>
    <h4>Text trace</h4>
    <pre class="trace" tabindex="0">${steps.map((step) => spellStep(resolver, step)).join('\n')}</pre>`;
