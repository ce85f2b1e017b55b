import { u8, u16, u32 } from './bytes.ts';
import type { Frame } from './frame.ts';

export const NOT_IP = -1;

const IP_ETHERTYPES = new Set([0x0800, 0x86dd]);
const VLAN_ETHERTYPES = new Set([0x8100, 0x88a8, 0x9100, 0x9200]);

interface Link {
  /** Where the IP header starts, or NOT_IP. */
  findIp(frame: Frame): number;
  /** Tells interfaces and directions apart, where the link header does. Never 0. */
  tap?(frame: Frame): number;
}

function afterEthertype(typeAt: number, headerLength: number): Link['findIp'] {
  return ({ bytes, start, end }) => {
    let type = u16(bytes, start + typeAt);
    let at = start + headerLength;
    for (; at < end && !IP_ETHERTYPES.has(type); at += 4) {
      if (!VLAN_ETHERTYPES.has(type)) return NOT_IP;
      type = u16(bytes, at + 2);
    }
    return at;
  };
}

const raw: Link = { findIp: ({ start }) => start };
/** The address family differs between systems, in value and byte order; the IP header tells as much. */
const loopback: Link = { findIp: ({ start }) => start + 4 };

/** By the numbers of https://www.tcpdump.org/linktypes.html. Some systems write raw IP as 12 or 14. */
export const LINKS = new Map<number, Link>([
  [0, loopback],
  [1, { findIp: afterEthertype(12, 14) }],
  [12, raw],
  [14, raw],
  [101, raw],
  [108, loopback],
  [113, { findIp: afterEthertype(14, 16), tap: ({ bytes, start }) => 1 + u8(bytes, start + 1) }],
  [228, raw],
  [229, raw],
  [
    276,
    {
      findIp: afterEthertype(0, 20),
      tap: ({ bytes, start }) => 1 + u8(bytes, start + 10) + 256 * u32(bytes, start + 4),
    },
  ],
]);
