import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';

const ID_BYTES = 2;

export interface UdpRelay {
  /** Calls `reply` if the server answers. */
  ask(query: Buffer, reply: (answer: Buffer) => void): void;
  close(): void;
}

/**
 * Passes queries to a server over one socket, each under an id of ours. With a socket for each query, a
 * burst takes so long that the cell counts as disturbed.
 */
export async function openUdpRelay(
  { host, port }: { host: string; port: number },
  onError: (error: Error) => void,
): Promise<UdpRelay> {
  // An entry that gets no answer is overwritten when the ids come round.
  const waiting = new Map<number, { id: number; reply: (answer: Buffer) => void }>();
  let next = 0;
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4', (answer) => {
    const asked = answer.length >= ID_BYTES && waiting.get(answer.readUInt16BE(0));
    if (!asked) return;
    waiting.delete(answer.readUInt16BE(0));
    answer.writeUInt16BE(asked.id, 0);
    asked.reply(answer);
  });
  socket.connect(port, host);
  await once(socket, 'connect');
  socket.on('error', onError);
  return {
    ask(query, reply) {
      if (query.length < ID_BYTES) return;
      next = (next + 1) & 0xffff;
      waiting.set(next, { id: query.readUInt16BE(0), reply });
      const renumbered = Buffer.from(query);
      renumbered.writeUInt16BE(next, 0);
      socket.send(renumbered);
    },
    close: () => void socket.close(),
  };
}
