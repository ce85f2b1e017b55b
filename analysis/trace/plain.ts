import type { Message } from '../capture/message.ts';
import { arrow, describeMessage } from './describe.ts';

let lastSecond = Number.NaN;
let lastDate = '';

/** Whole seconds and six decimals. Formatting a date or a float for each message would be most of the work. */
function splitTime(time: number): [number, string] {
  const second = Math.floor(time);
  const micros = Math.min(Math.round((time - second) * 1e6), 999_999);
  return [second, String(1_000_000 + micros).slice(1)];
}

function isoTime(time: number): string {
  const [second, decimals] = splitTime(time);
  if (second !== lastSecond) {
    lastSecond = second;
    lastDate = new Date(second * 1000).toISOString().slice(0, 20);
  }
  return `${lastDate}${decimals}Z`;
}

/** The line for a message between hosts that have no names. The client is always on the left. */
export function plainLine(message: Message): string {
  const source = `${message.source}#${message.sourcePort}`;
  const destination = `${message.destination}#${message.destinationPort}`;
  const route = message.response
    ? `${destination} ${arrow(message, false)} ${source}`
    : `${source} ${arrow(message, true)} ${destination}`;
  return `${isoTime(message.time)} ${route} ${describeMessage(message)}`;
}

const quote = (text: string | null) => JSON.stringify(text);
const count = ({ records, signatures }: Message['answer']) =>
  `{"records":${records},"signatures":${signatures}}`;

/** One JSON object, written by hand because JSON.stringify takes twice as long. `more` adds fields. */
export function jsonLine(message: Message, more?: Record<string, string | null>): string {
  const { flags, edns } = message;
  const [second, decimals] = splitTime(message.time);
  return (
    `{"time":${second}.${decimals},"ip":${message.ip},"transport":"${message.transport}",` +
    `"source":"${message.source}","sourcePort":${message.sourcePort},` +
    `"destination":"${message.destination}","destinationPort":${message.destinationPort},` +
    `"size":${message.size},"captured":${message.wire.length},"id":${message.id},"response":${message.response},` +
    `"opcode":${message.opcode},"rcode":${message.rcode},` +
    `"flags":{"aa":${flags.aa},"tc":${flags.tc},"rd":${flags.rd},"ra":${flags.ra},"ad":${flags.ad},"cd":${flags.cd}},` +
    `"name":${quote(message.name)},"type":${quote(message.type)},` +
    `"answer":${count(message.answer)},"authority":${count(message.authority)},"additional":${count(message.additional)},` +
    `"edns":${edns && `{"size":${edns.size},"do":${edns.do},"cookie":${edns.cookie}}`},` +
    `"connection":${message.connection},"fragments":${message.fragments},"malformed":${message.malformed === true}` +
    (more ? `,${JSON.stringify(more).slice(1)}` : '}')
  );
}
