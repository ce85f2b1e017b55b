import {
  ACK,
  EPOCH,
  ethernet,
  ip,
  opt,
  pcap,
  prefixed,
  query,
  response,
  SYN,
  TCP,
  tcp,
  UDP,
  udp,
} from '../analysis/capture/build.fixture.ts';

/** Captures repeat one block of this many messages, each time later and from other ports. */
export const BLOCK = 100_000;
const BLOCK_SECONDS = 2;
const FILE_HEADER = 24;
const RECORD_HEADER = 16;
const ETHERNET_HEADER = 14;
const PORT = 1024;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const signature = (name, typeCovered) => ({
  name,
  type: 'RRSIG',
  data: {
    typeCovered,
    algorithm: 8,
    labels: 1,
    originalTTL: 86_400,
    expiration: 2,
    inception: 1,
    keyTag: 1,
    signersName: '.',
    signature: Buffer.alloc(256, 7),
  },
});

function referral(tld, servers) {
  const names = times(servers, (index) => `ns${index}.${tld}`);
  return {
    authorities: names.map((data) => ({ name: tld, type: 'NS', data })),
    additionals: [...names.map((name) => ({ name, type: 'A', data: '192.0.2.1' })), opt()],
  };
}

const NXDOMAIN = {
  flags: 3,
  authorities: [
    { name: '.', type: 'SOA', data: { mname: 'a.root', rname: 'root', serial: 1 } },
    signature('.', 'SOA'),
  ],
  additionals: [opt()],
};

function hosts(index) {
  return index % 5 === 0
    ? [`2001:db8:${(index % 9973).toString(16)}::${index.toString(16)}`, '2001:db8::53']
    : [`10.${(index >> 16) & 255}.${(index >> 8) & 255}.${index & 255}`, '192.0.2.53'];
}

/** Makes one exchange. 20% use IPv6, 4% use TCP and 1% are fragmented. Half are NXDOMAIN, and half referrals. */
function exchange(index) {
  const [client, server] = hosts(index);
  const tld = `tld${index % 1400}`;
  const name = `host${index}.example.${tld}`;
  const type = ['A', 'AAAA', 'NS'][index % 3];
  const id = index & 0xffff;
  const large = index % 100 === 7;
  const ask = query(name, type, { id, additionals: [opt()] });
  const answer = response(name, type, { id, ...(index % 2 ? referral(tld, large ? 30 : 4) : NXDOMAIN) });
  if (index % 25 === 3) {
    return [
      ip(client, server, TCP, tcp(PORT, 53, 0, SYN)),
      ip(server, client, TCP, tcp(53, PORT, 0, SYN | ACK)),
      ip(client, server, TCP, tcp(PORT, 53, 1, ACK, prefixed(ask))),
      ip(server, client, TCP, tcp(53, PORT, 1, ACK, prefixed(answer))),
    ];
  }
  const reply = udp(53, PORT, answer);
  const part = (offset, end) =>
    ip(server, client, UDP, reply.subarray(offset, end), { fragment: { id, offset, more: offset === 0 } });
  const replies = large ? [part(0, 1232), part(1232)] : [ip(server, client, UDP, reply)];
  return [ip(client, server, UDP, udp(PORT, 53, ask)), ...replies];
}

/** Makes a first fragment or the start of a TCP message, with nothing to follow. */
function unfinished(index) {
  const [client, server] = hosts(index % 65_536);
  const start = Buffer.concat([query('example', 'A'), Buffer.alloc(175)]);
  if (index % 2)
    return [ip(client, server, UDP, udp(PORT, 53, start), { fragment: { id: index, more: true } })];
  return [ip(client, server, TCP, tcp(PORT + (index >> 16), 53, 1, ACK, prefixed(start).subarray(0, 150)))];
}

/** Tells where the client's port is, or 0 in a later fragment. */
function portOffset(packet) {
  const v4 = packet[0] >> 4 === 4;
  const header = v4 ? 20 : packet[6] === 44 ? 48 : 40;
  const later = v4 ? packet.readUInt16BE(6) & 0x1fff : header === 48 && packet.readUInt16BE(42) & 0xfff8;
  return later ? 0 : header + (packet.readUInt16BE(header) === 53 ? 2 : 0);
}

/** Returns a function that gives the chunks of a pcap file of so many blocks. */
function repeatable(packets) {
  const file = pcap(
    packets.map((packet, index) => ({ bytes: ethernet(packet), time: index / packets.length })),
  );
  return function* (blocks) {
    yield file.subarray(0, FILE_HEADER);
    for (let round = 0; round < blocks; round++) {
      const block = Buffer.from(file.subarray(FILE_HEADER));
      let at = 0;
      for (const packet of packets) {
        block.writeUInt32LE(EPOCH + round * BLOCK_SECONDS, at);
        at += RECORD_HEADER + ETHERNET_HEADER;
        const port = portOffset(packet);
        if (port) block.writeUInt16BE(packet.readUInt16BE(port) + 2 * round, at + port);
        at += packet.length;
      }
      yield block;
    }
  };
}

export const rootTraffic = () => repeatable(times(BLOCK / 2, exchange).flat());
export const unfinishedTraffic = () => repeatable(times(BLOCK, unfinished).flat());
