import { u8, u16 } from './bytes.ts';
import { type Packet, PROTOCOL, UDP_HEADER } from './ip.ts';
import { byIpProtocol, claimedIpLength, type Header, type Kind, type Layer, OTHER } from './layer.ts';
import { LINK_HEADERS } from './link-headers.ts';
import { byUdpPort, TUNNELS } from './tunnels.ts';

/** A packet may have this many IP headers, its own and those of the tunnels around it. */
export const MAX_DEPTH = 8;

const HEADERS = new Map<string, Header>(Object.entries({ ...LINK_HEADERS, ...TUNNELS }));
/** Load balancers and clouds run these on ports of their own choice. */
const ON_ANY_PORT: Kind[] = ['gue', 'vxlan', 'geneve'];
const CARRIERS = new Set([PROTOCOL.udp, PROTOCOL.tcp, PROTOCOL.fragment]);

/**
 * Passes over link and tunnel headers, up to IP or to what cannot be opened. Where they are cut short
 * it gives an IP layer that starts past `end`, which is then counted like any other header cut short.
 */
export function skipHeaders(bytes: Buffer, first: Layer, end: number): Layer {
  let layer = first;
  while (layer.kind !== 'ip') {
    if (layer.at > end) return { kind: 'ip', at: layer.at };
    const header = HEADERS.get(layer.kind);
    if (!header) break;
    layer = header(bytes, layer.at, end);
  }
  return layer;
}

/** Gives what a packet carries, if it is a tunnel's. */
export function openTunnel(packet: Packet): Layer {
  const { bytes, start, end, protocol } = packet;
  if (protocol !== PROTOCOL.udp) return skipHeaders(bytes, byIpProtocol(protocol, start), end);
  const at = start + UDP_HEADER;
  const byPort = skipHeaders(bytes, byUdpPort(u16(bytes, start + 2), at), end);
  if (byPort.kind !== 'other') return byPort;
  for (const kind of ON_ANY_PORT) {
    const guess = skipHeaders(bytes, { kind, at }, end);
    if (guess.kind === 'ip' && fills(packet, guess.at)) return guess;
  }
  return OTHER;
}

/** Tells whether a packet that could hold DNS runs from `at` to the very end: other data hardly ever looks like that. */
function fills({ bytes, end, wireEnd }: Packet, at: number): boolean {
  const protocol = u8(bytes, at + (u8(bytes, at) >> 4 === 4 ? 9 : 6));
  return at + 20 <= end && at + claimedIpLength(bytes, at) === wireEnd && CARRIERS.has(protocol);
}
