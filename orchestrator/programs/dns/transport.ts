import { createSocket } from 'node:dgram';
import { connect, isIPv6, type Socket } from 'node:net';

const TIMEOUT_MS = 5000;

/** Puts the length in front of a message, as DNS over TCP requires. */
export const framed = (message: Buffer): Buffer =>
  Buffer.concat([Buffer.from([message.length >> 8, message.length & 0xff]), message]);

/** Calls `receive` with each whole message that arrives on a connection. */
export function onFrame(socket: Socket, receive: (message: Buffer) => void): void {
  let pending = Buffer.alloc(0);
  socket.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 2 && pending.length >= 2 + pending.readUInt16BE(0)) {
      const end = 2 + pending.readUInt16BE(0);
      receive(pending.subarray(2, end));
      pending = pending.subarray(end);
    }
  });
}

export function askUdp(address: string, port: number, query: Buffer, from?: string): Promise<Buffer> {
  const socket = createSocket(isIPv6(address) ? 'udp6' : 'udp4');
  let timer: NodeJS.Timeout;
  return new Promise<Buffer>((resolve, reject) => {
    timer = setTimeout(() => reject(new Error('no answer')), TIMEOUT_MS);
    socket.on('error', reject).on('message', resolve);
    socket.once('connect', () => socket.send(query)).bind(0, from, () => socket.connect(port, address));
  }).finally(() => {
    clearTimeout(timer);
    socket.close();
  });
}

export function askTcp(
  host: string,
  port: number,
  query: Buffer,
  from?: string,
  timeoutMs = TIMEOUT_MS,
): Promise<Buffer> {
  const socket = connect({ host, port, localAddress: from, noDelay: true });
  const timer = setTimeout(() => socket.destroy(new Error('no answer')), timeoutMs);
  return new Promise<Buffer>((resolve, reject) => {
    socket.on('error', reject).on('close', () => reject(new Error('closed without an answer')));
    onFrame(socket, resolve);
    socket.write(framed(query));
  }).finally(() => {
    clearTimeout(timer);
    socket.destroy();
  });
}
