import { createSocket } from 'node:dgram';
import { FLAG } from '../dns/message.ts';
import { askTcp } from '../dns/transport.ts';
import type { Lane, QueryTemplate } from './pattern.ts';
import { toWire } from './query.ts';

type Target = Pick<Lane, 'address' | 'port' | 'transport'>;

/** A timer may fire up to a millisecond early, and the capture must show the whole wait. */
export const toMilliseconds = (seconds: number): number => Math.ceil(seconds * 1000) + 1;

const isTruncated = (response: Buffer) => response.length >= 4 && (response.readUInt16BE(2) & FLAG.TC) !== 0;

/** Sends each query once, as a stub resolver does. One UDP socket serves all, so a late response draws no ICMP error. */
export class Stub {
  readonly #lastIds = new Map<string, number>();
  readonly #waiting = new Map<string, (response: Buffer) => void>();
  readonly #socket = createSocket('udp4', (response, { address, port }) =>
    this.#waiting.get(`${address} ${port} ${response.toString('hex', 0, 2)}`)?.(response),
  )
    .bind()
    .unref();

  /** Each resolver's ids are consecutive, so the capture has no two alike in 65,536 queries. */
  #nextId(address: string): number {
    const id = ((this.#lastIds.get(address) ?? Math.floor(Math.random() * 0x10000)) + 1) & 0xffff;
    this.#lastIds.set(address, id);
    return id;
  }

  #askUdp(address: string, port: number, wire: Buffer, timeoutMs: number): Promise<Buffer | undefined> {
    const key = `${address} ${port} ${wire.toString('hex', 0, 2)}`;
    return new Promise((resolve, reject) => {
      const finish = (response?: Buffer) => {
        clearTimeout(timer);
        if (this.#waiting.get(key) === finish) this.#waiting.delete(key);
        resolve(response);
      };
      const timer = setTimeout(finish, timeoutMs);
      this.#waiting.set(key, finish);
      this.#socket.send(wire, port, address, (error) => error && reject(error));
    });
  }

  /** Gives the response, if one comes in time. A retry over TCP has the same id, and what is left of the timeout. */
  async ask({ address, port = 53, transport }: Target, query: QueryTemplate): Promise<Buffer | undefined> {
    const wire = toWire(query, this.#nextId(address));
    const timeoutMs = toMilliseconds(query.timeout);
    const deadline = performance.now() + timeoutMs;
    if (transport !== 'tcp') {
      const response = await this.#askUdp(address, port, wire, timeoutMs);
      if (transport === 'udp' || !response || !isTruncated(response)) return response;
    }
    const left = Math.max(1, Math.ceil(deadline - performance.now()));
    return askTcp(address, port, wire, undefined, left).catch(() => undefined);
  }
}
