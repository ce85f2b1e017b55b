import { u8, u16 } from './bytes.ts';

/** These headers lie between a link's own and IP, and `link-headers.ts` reads them. */
export type LinkHeader =
  'ethernet' | 'snap' | 'vlan' | 'vnTag' | 'longTag' | 'backbone' | 'mpls' | 'pppoe' | 'ppp' | 'nsh';
/** IP or UDP carries these headers, and `tunnels.ts` reads them. */
export type Tunnel = 'gre' | 'erspan2' | 'erspan3' | 'etherIp' | 'vxlan' | 'geneve' | 'gue' | 'gtp' | 'tzsp';
/** These tunnels are named but not opened. */
export const CLOSED = ['IPsec', 'L2TP', 'MACsec'] as const;
export type Kind = LinkHeader | Tunnel | (typeof CLOSED)[number] | 'ip' | 'other';

/** A layer says which kind of header starts at an offset in a packet. */
export interface Layer {
  kind: Kind;
  at: number;
}

/** Reads the header at `at`, of a packet captured up to `end`. The next layer starts further on, or is `other`. */
export type Header = (bytes: Buffer, at: number, end: number) => Layer;

export const OTHER: Layer = { kind: 'other', at: 0 };

/** Gives the layer at `at`, for a header's number that says what follows. */
export function numbered(kinds: [number, Kind][]): (number: number, at: number) => Layer {
  const known = new Map(kinds);
  return (number, at) => ({ kind: known.get(number) ?? 'other', at });
}

export const byEthertype = numbered([
  [0x0800, 'ip'],
  [0x86dd, 'ip'],
  [0x6558, 'ethernet'],
  [0x8100, 'vlan'],
  [0x88a8, 'vlan'],
  [0x9100, 'vlan'],
  [0x9200, 'vlan'],
  [0x9300, 'vlan'],
  [0x8926, 'vnTag'],
  [0x893f, 'longTag'],
  [0x8909, 'longTag'],
  [0x88e7, 'backbone'],
  [0x8847, 'mpls'],
  [0x8848, 'mpls'],
  [0x8864, 'pppoe'],
  [0x880b, 'ppp'],
  [0x894f, 'nsh'],
  [0x88be, 'erspan2'],
  [0x22eb, 'erspan3'],
  [0x88e5, 'MACsec'],
]);

export const byIpProtocol = numbered([
  [4, 'ip'],
  [41, 'ip'],
  [47, 'gre'],
  [97, 'etherIp'],
  [137, 'mpls'],
  [143, 'ethernet'],
  [50, 'IPsec'],
  [115, 'L2TP'],
]);

/** VXLAN-GPE and NSH share these numbers. */
export const byNextProtocol = numbered([
  [1, 'ip'],
  [2, 'ip'],
  [3, 'ethernet'],
  [4, 'nsh'],
  [5, 'mpls'],
]);

/** Gives the length that an IP header at `at` claims for its packet, or 0 if none starts there. */
export function claimedIpLength(bytes: Buffer, at: number): number {
  const version = u8(bytes, at) >> 4;
  if (version === 4) return (u8(bytes, at) & 15) >= 5 ? u16(bytes, at + 2) : 0;
  return version === 6 ? 40 + u16(bytes, at + 4) : 0;
}
