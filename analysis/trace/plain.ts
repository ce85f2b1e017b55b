import type { Message } from '../capture/message.ts';
import { arrow, describeMessage } from './describe.ts';
import { isoTime } from './time.ts';

/** The line for a message between hosts that have no names. The client is always on the left. */
export function plainLine(message: Message): string {
  const source = `${message.source}#${message.sourcePort}`;
  const destination = `${message.destination}#${message.destinationPort}`;
  const route = message.response
    ? `${destination} ${arrow(message, false)} ${source}`
    : `${source} ${arrow(message, true)} ${destination}`;
  return `${isoTime(message.time)} ${route} ${describeMessage(message)}`;
}
