import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { count } from '../../common/count.ts';
import type { Message, NetworkEvent } from '../capture/message.ts';
import { arrow, describeMessage } from '../trace/describe.ts';
import type { Viewpoint } from '../trace/labels.ts';
import { describeFold, foldLoops } from './fold.ts';

/** One line of a trace. A fold has no arrow and no peer; `from` is set where the resolver is at neither end. */
export type TraceLine = [time: string, arrow: string, peer: string, text: string, from?: string];

const EVENTS: Record<NetworkEvent['kind'], string> = {
  'tcp-syn': 'TCP SYN, and no DNS followed',
  'tcp-reset': 'TCP reset',
  'icmp-unreachable': 'ICMP unreachable',
  'icmp-too-big': 'ICMP packet too big',
  'lost-fragments': 'fragments that were never completed',
};

/** Of each kind of event, a trace shows this many. */
const MAX_EVENTS = 6;

/** Gives the events that explain why a message is missing. */
function explanatoryEvents(events: NetworkEvent[], messages: Message[]): NetworkEvent[] {
  const carriedDns = new Set(
    messages
      .filter(({ transport }) => transport === 'tcp')
      .map(({ source, destination }) => `${source} ${destination}`),
  );
  const seen = new Map<string, number>();
  return events.filter(({ kind, source, destination }) => {
    if (kind.startsWith('tcp') && carriedDns.has(`${source} ${destination}`)) return false;
    seen.set(kind, (seen.get(kind) ?? 0) + 1);
    return (seen.get(kind) ?? 0) <= MAX_EVENTS;
  });
}

/** Gives a resolver's trace with its loops and its probes folded. Time counts from the first message. */
export function traceLines(
  messages: Message[],
  events: NetworkEvent[],
  { addresses, label }: Viewpoint,
  probing: Message[] = [],
): TraceLine[] {
  const start = messages[0]?.time ?? 0;
  const timed = (time: number, ...rest: [string, string, string, string?]) => ({
    time,
    line: [(time - start).toFixed(6), ...rest] as TraceLine,
  });
  const fromClient = ({ response, source, destination }: Message) =>
    label(response ? destination : source) === '@client';
  const lines = foldLoops(messages, fromClient).map((item) => {
    if (Array.isArray(item)) return timed(item[0]?.time ?? start, '', '', describeFold(item));
    const { time, source, destination } = item;
    if (addresses.includes(destination))
      return timed(time, arrow(item, false), label(source), describeMessage(item));
    const from: [string?] = addresses.includes(source) ? [] : [label(source)];
    return timed(time, arrow(item, true), label(destination), describeMessage(item), ...from);
  });
  if (probing[0])
    lines.push(timed(probing[0].time, '', '', `… the probes: ${count(probing.length, 'more message')}`));
  const end = messages.at(-1)?.time ?? start;
  const during = events.filter(({ time }) => time >= start && time <= end);
  const others = explanatoryEvents(during, messages).map(({ time, kind, source, destination }) => {
    const sent = addresses.includes(source);
    const dots = `..${source.includes(':') ? 6 : 4}.`;
    return timed(time, sent ? `${dots}>` : `<${dots}`, label(sent ? destination : source), EVENTS[kind]);
  });
  return [...lines, ...others].sort((a, b) => a.time - b.time).map(({ line }) => line);
}

/** Deflated JSON in base64: a tenth of the size, and as the HTML report embeds it. */
export const packTrace = (lines: TraceLine[] | TraceLine[][]): string =>
  lines.length > 0 ? deflateRawSync(JSON.stringify(lines), { level: 3, memLevel: 5 }).toString('base64') : '';

export const unpackTrace = (packed: string): TraceLine[] =>
  packed ? JSON.parse(inflateRawSync(Buffer.from(packed, 'base64')).toString()) : [];
