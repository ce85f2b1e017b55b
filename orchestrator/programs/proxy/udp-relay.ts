import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import type { Endpoint, Exchange } from './exchange.ts';

const ID_BYTES = 2;

/**
 * Passes queries to a server over one socket, each under an id of ours. With a socket for each query, a
 * burst takes so long that the cell counts as disturbed.
 */
export async function openUdpRelay({ host, port }: Endpoint, onError: (error: Error) => void) {
  // An entry that gets no response is overwritten when the ids wrap around.
  const waiting = new Map<number, Exchange>();
  let next = 0;
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4', (response) => {
    const exchange = response.length >= ID_BYTES && waiting.get(response.readUInt16BE(0));
    if (!exchange) return;
    waiting.delete(response.readUInt16BE(0));
    exchange.wire.copy(response, 0, 0, ID_BYTES);
    exchange.reply(response);
  });
  socket.connect(port, host);
  await once(socket, 'connect');
  socket.on('error', onError);
  return {
    ask(exchange: Exchange): void {
      if (exchange.wire.length < ID_BYTES) return;
      next = (next + 1) & 0xffff;
      waiting.set(next, exchange);
      const renumbered = Buffer.from(exchange.wire);
      renumbered.writeUInt16BE(next, 0);
      socket.send(renumbered);
    },
    close: () => void socket.close(),
  };
}
