import { u8, u16 } from './bytes.ts';
import { DNS_HEADER, walkRecords } from './dns.ts';
import { type Packet, PROTOCOL, UDP_HEADER } from './ip.ts';

/** Servers speak plain DNS on these ports. */
export type Ports = readonly number[];

export const DNS_PORTS: Ports = [53];
/** DNS over TLS and DNS over QUIC use this port. */
export const ENCRYPTED_PORTS: Ports = [853];
const LLMNR_PORT = 5355;

export const describePorts = (ports: Ports): string => `port ${ports.join(' or ')}`;

export const usesPort = ({ bytes, start }: Packet, ports: Ports): boolean =>
  ports.includes(u16(bytes, start)) || ports.includes(u16(bytes, start + 2));

/** Gives the server's port, if a packet holds just one well-formed DNS message with a question. */
export function guessDnsPort({ bytes, start, end, protocol }: Packet): number | null {
  const [from, to] = [u16(bytes, start), u16(bytes, start + 2)];
  const at = start + (protocol === PROTOCOL.udp ? UDP_HEADER : 4 * (u8(bytes, start + 12) >> 4) + 2);
  if (at + DNS_HEADER > end || u16(bytes, at + 4) !== 1) return null;
  const port = u8(bytes, at + 2) & 0x80 ? from : to;
  // Multicast DNS and NetBIOS use one port at both ends. They and LLMNR only borrow the format.
  if (from === to || port === LLMNR_PORT) return null;
  return walkRecords(bytes.subarray(at, end)) === end - at ? port : null;
}
