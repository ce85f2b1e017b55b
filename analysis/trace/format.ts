import type { Message } from '../capture/message.ts';
import { arrow, describeMessage } from './describe.ts';

/** One resolver's point of view. A cell's `ResolverRecord` with a `label` will do. */
export interface Viewpoint {
  id: string;
  addresses: string[];
  label(address: string): string;
}

/** Gives the line for each message of the resolver, and null for others. Time counts from its first message. */
export function resolverLines({ id, addresses, label }: Viewpoint): (message: Message) => string | null {
  let start: number | undefined;
  return (message) => {
    const sent = addresses.includes(message.source);
    if (!sent && !addresses.includes(message.destination)) return null;
    start ??= message.time;
    const peer = label(sent ? message.destination : message.source);
    return `${id} ${(message.time - start).toFixed(6)} ${arrow(message, sent)} ${peer} ${describeMessage(message)}`;
  };
}

/** The trace of one resolver: a line for each message that it sent or received. */
export function formatTrace(messages: Message[], viewpoint: Viewpoint): string[] {
  return messages.map(resolverLines(viewpoint)).filter((line) => line !== null);
}
