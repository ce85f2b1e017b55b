// A program for the `custom` driver that misbehaves on purpose: scripted-resolver.mjs MODE ADDRESS
import { createSocket } from 'node:dgram';

const [mode, address] = process.argv.slice(2);
const A_ROOT = '198.41.0.4';
const PRIMING_QUERY = Buffer.from('0001000000010000000000000000020001', 'hex');

/** Sends priming queries, each after the answer to the last. */
function loop(count, from) {
  const socket = createSocket('udp4').bind(0, from);
  let sent = 0;
  const send = () => sent++ < count && socket.send(PRIMING_QUERY, 53, A_ROOT);
  socket.on('listening', send).on('message', send);
}

function refuseClients() {
  const socket = createSocket('udp4').bind(53, address);
  socket.on('message', (query, client) => {
    query.writeUInt16BE(0x8182, 2);
    socket.send(query, client.port, client.address);
  });
}

if (mode === 'deaf') {
  console.log('I will not listen');
  setTimeout(() => {}, 100_000);
} else {
  refuseClients();
  loop(mode === 'loop' ? 6000 : 1, mode === 'unbound-source' ? undefined : address);
}
