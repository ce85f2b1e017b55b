import type { Message } from '../capture/message.ts';

export interface Exchange {
  query: Message;
  response: Message | undefined;
}

/** Each query with the first response to it. A query that is sent again takes the response from the earlier one. */
export function pairExchanges(messages: Message[]): Exchange[] {
  const exchanges: Exchange[] = [];
  const open = new Map<string, Exchange>();
  for (const message of messages) {
    const { source, sourcePort, destination, destinationPort, id, transport } = message;
    if (message.response) {
      const exchange = open.get(`${destination} ${destinationPort} ${source} ${id} ${transport}`);
      if (exchange) exchange.response ??= message;
    } else {
      const exchange = { query: message, response: undefined };
      exchanges.push(exchange);
      open.set(`${source} ${sourcePort} ${destination} ${id} ${transport}`, exchange);
    }
  }
  return exchanges;
}

/** Names are in lower case, with their final dot. */
export const isAtOrUnder = (name: string | null, zone: string): boolean =>
  name !== null && (zone === '.' || name === zone || name.endsWith(`.${zone}`));

export const canonicalName = (name: string): string => name.toLowerCase().replace(/\.?$/, '.');
