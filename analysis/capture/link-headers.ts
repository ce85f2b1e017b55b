import { u8, u16, u32 } from './bytes.ts';
import {
  byEthertype,
  byNextProtocol,
  claimedIpLength,
  type Header,
  type Layer,
  type LinkHeader,
  numbered,
  OTHER,
} from './layer.ts';

/** Up to this, Ethernet's type field is a length, and an LLC header follows. */
const MAX_LENGTH_FIELD = 1500;

/** Reads a header of so many bytes, whose last two are an EtherType. */
const endingInType =
  (length: number): Header =>
  (bytes, at) => {
    const type = u16(bytes, at + length - 2);
    // Nearly every packet takes this fast path, and needs no look-up in the table.
    if (type === 0x0800 || type === 0x86dd) return { kind: 'ip', at: at + length };
    return type > MAX_LENGTH_FIELD ? byEthertype(type, at + length) : { kind: 'snap', at: at + length };
  };

const ethernet = endingInType(14);

const byPppProtocol = numbered([
  [0x21, 'ip'],
  [0x57, 'ip'],
  [0x281, 'mpls'],
  [0x283, 'mpls'],
]);

/** The address and control bytes are optional, and an odd byte ends the protocol's number. */
const ppp: Header = (bytes, start) => {
  const at = u16(bytes, start) === 0xff03 ? start + 2 : start;
  return u8(bytes, at) & 1 ? byPppProtocol(u8(bytes, at), at + 1) : byPppProtocol(u16(bytes, at), at + 2);
};

/**
 * MPLS does not say what it carries: IP, or Ethernet with or without a control word. A MAC address
 * may start like either of the others, so what follows has to decide.
 */
function guessMplsPayload(bytes: Buffer, at: number, end: number): Layer {
  const claimed = claimedIpLength(bytes, at);
  const isEthernet = (start: number) => {
    const next = ethernet(bytes, start, end);
    if (next.kind === 'ip') return claimedIpLength(bytes, next.at) > 0;
    return next.kind === 'vlan' || next.kind === 'mpls' || next.kind === 'pppoe';
  };
  if (claimed === end - at) return { kind: 'ip', at };
  if (u8(bytes, at) >> 4 === 0 && isEthernet(at + 4)) return { kind: 'ethernet', at: at + 4 };
  if (isEthernet(at)) return { kind: 'ethernet', at };
  return claimed > 0 || at >= end ? { kind: 'ip', at } : OTHER;
}

export const LINK_HEADERS: Record<LinkHeader, Header> = {
  ethernet,
  snap: (bytes, at) =>
    u32(bytes, at) === 0xaaaa0300 && u16(bytes, at + 4) === 0
      ? byEthertype(u16(bytes, at + 6), at + 8)
      : OTHER,
  vlan: endingInType(4),
  vnTag: endingInType(6),
  // The E-Tag of 802.1BR and Cisco's metadata share this layout.
  longTag: endingInType(8),
  // The I-Tag of 802.1ah puts one Ethernet frame in another.
  backbone: (_bytes, at) => ({ kind: 'ethernet', at: at + 4 }),
  mpls: (bytes, at, end) =>
    u8(bytes, at + 2) & 1 ? guessMplsPayload(bytes, at + 4, end) : { kind: 'mpls', at: at + 4 },
  pppoe: (_bytes, at) => ({ kind: 'ppp', at: at + 6 }),
  ppp,
  nsh: (bytes, at) => byNextProtocol(u8(bytes, at + 3), at + 4 * Math.max(2, u8(bytes, at + 1) & 63)),
};
