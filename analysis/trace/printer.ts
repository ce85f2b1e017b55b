import { involves, type Message } from '../capture/message.ts';
import { arrow, describeMessage } from './describe.ts';
import { jsonLine } from './json.ts';
import type { Viewpoint } from './labels.ts';
import { isoTime } from './time.ts';

/** Turns a capture's messages into lines, one for each. */
export interface Printer {
  /** Gives null if the line is held back. */
  line(message: Message): string | null;
  /** Gives the lines that were held back. */
  rest(): string[];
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

/** Writes the line for a message between hosts that have no names. The client is always on the left. */
export function plainLine(message: Message): string {
  const source = `${message.source}#${message.sourcePort}`;
  const destination = `${message.destination}#${message.destinationPort}`;
  const route = message.response
    ? `${destination} ${arrow(message, false)} ${source}`
    : `${source} ${arrow(message, true)} ${destination}`;
  return `${isoTime(message.time)} ${route} ${describeMessage(message)}`;
}

/** The lines of a cell's resolvers are held back, so that each resolver's trace reads as one piece. */
export function textPrinter(resolvers: Viewpoint[]): Printer {
  const traces = resolvers.map((resolver) => ({ lineOf: resolverLines(resolver), lines: [] as string[] }));
  return {
    line(message) {
      for (const { lineOf, lines } of traces) {
        const line = lineOf(message);
        if (line === null) continue;
        lines.push(line);
        return null;
      }
      return plainLine(message);
    },
    rest: () => traces.flatMap(({ lines }) => lines),
  };
}

export function jsonPrinter(resolvers: Viewpoint[]): Printer {
  const names = (message: Message) => {
    const { source, destination } = message;
    const resolver = resolvers.find(({ addresses }) => involves(addresses)(message));
    const peer = resolver?.label(resolver.addresses.includes(source) ? destination : source);
    return { resolver: resolver?.id ?? null, peer: peer ?? null };
  };
  return {
    line: (message) => jsonLine(message, resolvers.length > 0 ? names(message) : undefined),
    rest: () => [],
  };
}
