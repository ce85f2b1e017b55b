import type { Message } from '../capture/message.ts';
import { resolverLines, type Viewpoint } from './format.ts';
import { jsonLine } from './json.ts';
import { plainLine } from './plain.ts';

/** Turns a capture's messages into lines, one for each. */
export interface Printer {
  /** Gives null if the line is held back. */
  line(message: Message): string | null;
  /** The lines that were held back. */
  rest(): string[];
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
  const names = ({ source, destination }: Message) => {
    const resolver = resolvers.find(
      ({ addresses }) => addresses.includes(source) || addresses.includes(destination),
    );
    const peer = resolver?.label(resolver.addresses.includes(source) ? destination : source);
    return { resolver: resolver?.id ?? null, peer: peer ?? null };
  };
  return {
    line: (message) => jsonLine(message, resolvers.length > 0 ? names(message) : undefined),
    rest: () => [],
  };
}
