import { readIpv4, readIpv6 } from './address.ts';
import { u8, u16, u32 } from './bytes.ts';

export const PROTOCOL = { icmp: 1, tcp: 6, udp: 17, fragment: 44, authentication: 51, icmp6: 58 };
export const UDP_HEADER = 8;
/** Hop-by-hop options, routing, destination options, mobility, HIP and Shim6 share one layout. */
const EXTENSION_HEADERS = new Set([0, 43, 60, 135, 139, 140]);

/** The payload of an IP packet is `bytes` from `start` to `wireEnd`, and was captured up to `end`. */
export interface Packet {
  time: number;
  tap: number;
  ip: 4 | 6;
  source: string;
  destination: string;
  hopLimit: number;
  protocol: number;
  bytes: Buffer;
  start: number;
  end: number;
  wireEnd: number;
  /** This is set if the payload is only a part of a larger one. */
  fragment: { id: number; offset: number; more: boolean } | null;
  /** It was put together from this many fragments. */
  fragments: number;
}

/** Gives null if the header is damaged or cut short. */
export function readIp(bytes: Buffer, at: number, end: number, time: number, tap: number): Packet | null {
  const ip = u8(bytes, at) >> 4;
  if (ip !== 4 && ip !== 6) return null;
  const v4 = ip === 4;
  const start = at + (v4 ? 4 * (u8(bytes, at) & 15) : 40);
  const length = u16(bytes, at + (v4 ? 2 : 4));
  // Segmentation offload leaves the length at zero.
  const wireEnd = length === 0 ? end : (v4 ? at : start) + length;
  if (start < at + 20 || start > end || start > wireEnd) return null;
  const packet: Packet = {
    time,
    tap,
    ip,
    source: v4 ? readIpv4(bytes, at + 12) : readIpv6(bytes, at + 8),
    destination: v4 ? readIpv4(bytes, at + 16) : readIpv6(bytes, at + 24),
    hopLimit: u8(bytes, at + (v4 ? 8 : 7)),
    protocol: u8(bytes, at + (v4 ? 9 : 6)),
    bytes,
    start,
    end: Math.min(end, wireEnd),
    wireEnd,
    fragment: v4 ? ipv4Fragment(bytes, at) : null,
    fragments: 1,
  };
  return skipExtensions(packet);
}

function ipv4Fragment(bytes: Buffer, at: number): Packet['fragment'] {
  const field = u16(bytes, at + 6);
  if ((field & 0x3fff) === 0) return null;
  return { id: u16(bytes, at + 4), offset: 8 * (field & 0x1fff), more: (field & 0x2000) !== 0 };
}

/** Moves the packet's start past its extension headers, as far as the fragmented part. */
export function skipExtensions(packet: Packet): Packet | null {
  const { bytes } = packet;
  while (!packet.fragment && packet.protocol !== PROTOCOL.udp) {
    const { protocol, start } = packet;
    if (protocol === PROTOCOL.authentication) packet.start += 8 + 4 * u8(bytes, start + 1);
    else if (packet.ip === 4) break;
    else if (EXTENSION_HEADERS.has(protocol)) packet.start += 8 + 8 * u8(bytes, start + 1);
    else if (protocol === PROTOCOL.fragment) {
      const field = u16(bytes, start + 2);
      const fragment = { id: u32(bytes, start + 4), offset: field & 0xfff8, more: (field & 1) !== 0 };
      if (fragment.offset > 0 || fragment.more) packet.fragment = fragment;
      packet.start += 8;
    } else break;
    if (packet.start > packet.end) return null;
    packet.protocol = u8(bytes, start);
  }
  return packet;
}
