import type { Message } from '../capture/message.ts';

export interface Exchange {
  query: Message;
  response: Message | undefined;
}

export interface ClientExchange extends Exchange {
  /** This is the last response, if it was truncated. That is no answer, so `response` is then undefined. */
  truncated?: Message;
}

/** Pairs each query with the first response to it. A query that is sent again takes the response from the earlier one. */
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

/** A long capture is handled in batches of about this many messages. */
export const BATCH_MESSAGES = 4000;

/** No server of the lab takes longer than this to respond, whatever the delay. */
const LONGEST_WAIT_SECONDS = 10;

/** Takes the messages out of the list, but for the queries whose response may be yet to come. */
export function takeSettled(messages: Message[], openSince = 0): Message[] {
  const since = Math.max(openSince, (messages.at(-1)?.time ?? 0) - LONGEST_WAIT_SECONDS);
  const open = pairExchanges(messages).flatMap(({ query, response }) =>
    !response && query.time >= since ? query : [],
  );
  const held = new Set(open);
  const settled = messages.splice(0).filter((message) => !held.has(message));
  for (const query of open) messages.push(query);
  return settled;
}

/**
 * Picks the queries from these addresses, with what a stub resolver would take from each. A truncated response
 * and the retry over TCP are one query, whose response is the one over TCP.
 */
export function clientExchanges(exchanges: Exchange[], client: string[]): ClientExchange[] {
  const asked: ClientExchange[] = [];
  const awaitingRetry = new Map<string, ClientExchange>();
  for (const { query, response } of exchanges.filter(({ query }) => client.includes(query.source))) {
    const key = `${query.destination} ${query.id} ${query.name} ${query.type}`;
    const first = query.transport === 'tcp' ? awaitingRetry.get(key) : undefined;
    awaitingRetry.delete(key);
    const exchange = first ?? { query, response: undefined };
    if (!first) asked.push(exchange);
    if (response?.flags.tc) exchange.truncated = response;
    else if (response) Object.assign(exchange, { response }, first && { truncated: undefined });
    if (response?.flags.tc && query.transport === 'udp') awaitingRetry.set(key, exchange);
  }
  return asked;
}

/** Gives the same exchange, without a response that took more than this many seconds. */
export function applyTimeout(exchange: ClientExchange, seconds: number): ClientExchange {
  const last = exchange.response ?? exchange.truncated;
  return last && last.time - exchange.query.time > seconds
    ? { query: exchange.query, response: undefined }
    : exchange;
}
