import { expect, test } from 'vitest';
import { findLostPackets } from './lost-packets.ts';

const countersWith = (
  overIpv4,
  overIpv6,
) => `Udp: InDatagrams NoPorts InErrors OutDatagrams RcvbufErrors SndbufErrors
Udp: 900 7 ${overIpv4} 800 ${overIpv4} 0
UdpLite: InDatagrams NoPorts InErrors OutDatagrams RcvbufErrors SndbufErrors
UdpLite: 0 0 0 0 0 0
Udp6InErrors                    	${overIpv6}
Udp6RcvbufErrors                	${overIpv6}
`;

const findIn = (counters) =>
  findLostPackets({ scenario: { hosts: [{ name: 'resolvers' }] }, run: async (host) => counters[host] });

test('a packet that a full socket buffer dropped on any host disturbs the run', async () => {
  expect(await findIn({ gateway: countersWith(0, 0), resolvers: countersWith(0, 0) })).toBeUndefined();
  expect(await findIn({ gateway: countersWith(2, 0), resolvers: countersWith(0, 3) })).toBe(
    'full socket buffers dropped 5 packets',
  );
});
