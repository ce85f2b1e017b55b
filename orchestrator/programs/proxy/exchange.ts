import type { Message } from '../dns/message.ts';

export interface Endpoint {
  host: string;
  port: number;
}

/** One query on its way through the proxy. */
export interface Exchange {
  wire: Buffer;
  /** It is absent if the query is malformed. */
  query?: Message;
  client: string;
  /** The address that the client asked, before the gateway translated it. */
  address: string;
  transport: 'udp' | 'tcp';
  upstream: Endpoint;
  /** Sends a response to the client. A zone transfer has several. */
  reply(response: Buffer): void;
  /** Resets the client's connection, if it has one. */
  reset?(): void;
}

/** Passes a query to the later rules, and in the end to the real server. */
export type Next = (exchange: Exchange) => unknown;
