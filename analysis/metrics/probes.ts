import type { Message } from '../capture/message.ts';
import type { CellRecord, ResolverRecord } from '../results/cell.ts';

/** Gives a test for a client's probe, which is a query for a fresh name, after the 2023 method has ended. */
export function probeFinder({ probes = [], addresses }: CellRecord): (message: Message) => boolean {
  const names = new Set<string | null>(probes);
  return ({ response, name, source }) => !response && names.has(name) && addresses.client.includes(source);
}

/** Gives one resolver's messages before its first probe, and from there on. */
export function splitAtProbes(
  cell: CellRecord,
  messages: Message[],
): [method: Message[], probing: Message[]] {
  const first = cell.probes ? messages.findIndex(probeFinder(cell)) : -1;
  return first < 0 ? [messages, []] : [messages.slice(0, first), messages.slice(first)];
}

/** Gives a test for the messages that come before their resolver's first probe. It must see all messages in order. */
export function beforeProbes(cell: CellRecord, resolvers: ResolverRecord[]): (message: Message) => boolean {
  const isProbe = probeFinder(cell);
  const probed = new Set<string>();
  return (message) => {
    if (isProbe(message)) {
      const resolver = resolvers.find(({ addresses }) => addresses.includes(message.destination));
      for (const address of resolver?.addresses ?? []) probed.add(address);
    }
    return !probed.has(message.source) && !probed.has(message.destination);
  };
}
