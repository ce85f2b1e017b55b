import { u8, u16, u16le, u32 } from './bytes.ts';
import type { Frame } from './frame.ts';
import { byEthertype, type Kind, type Layer, OTHER } from './layer.ts';
import { LINK_HEADERS } from './link-headers.ts';

interface Link {
  /** Gives the layer that follows the link's own header. */
  open(frame: Frame): Layer;
  /** Tells interfaces and directions apart, where the link header does. The result is never 0. */
  tap?(frame: Frame): number;
}

const fixed = (kind: Kind, headerLength = 0): Link => ({
  open: ({ start }) => ({ kind, at: start + headerLength }),
});

const afterEthertype =
  (typeAt: number, headerLength: number): Link['open'] =>
  ({ bytes, start }) =>
    byEthertype(u16(bytes, start + typeAt), start + headerLength);

const raw = fixed('ip');
/** The address family differs between systems, in value and byte order; the IP header gives the version anyway. */
const loopback = fixed('ip', 4);
const ciscoHdlc: Link = { open: afterEthertype(2, 4) };
/** Serial links may also have Cisco's framing, whose address bytes are these. */
const serial: Link = {
  open: (frame) => ((u8(frame.bytes, frame.start) & 0x7f) === 0x0f ? ciscoHdlc : fixed('ppp')).open(frame),
};

const NFLOG = { packetHeader: 1, inDevice: 4, outDevice: 5, payload: 9 };

/** Tells where the value of an attribute starts, or null. */
function nflogAttribute({ bytes, start, end }: Frame, wanted: number): number | null {
  // They are in the byte order of the host, which shows in the small type number of the first.
  const read16 = u8(bytes, start + 6) === 0 ? u16 : u16le;
  for (let at = start + 4; at + 4 <= end; at += Math.max(4, (read16(bytes, at) + 3) & ~3)) {
    if (read16(bytes, at + 2) === wanted) return at + 4;
  }
  return null;
}

/** iptables and nftables log packets in this form, ARP included. */
const nflog: Link = {
  open(frame) {
    const at = nflogAttribute(frame, NFLOG.payload) ?? frame.end;
    return at < frame.end && u8(frame.bytes, at) >> 4 === 0 ? OTHER : { kind: 'ip', at };
  },
  tap(frame) {
    const word = (type: number) => u32(frame.bytes, nflogAttribute(frame, type) ?? frame.bytes.length);
    const hook = (word(NFLOG.packetHeader) >> 8) & 7;
    return 1 + hook + 8 * (word(NFLOG.inDevice) % 4096) + 8 * 4096 * (word(NFLOG.outDevice) % 4096);
  },
};

const PFLOG = { name: 4, nameLength: 16, direction: 60 };

/** pf logs packets in this form. Each BSD's header has another length, which its first byte gives without the padding. */
const pflog: Link = {
  open: ({ bytes, start }) => ({ kind: 'ip', at: start + ((u8(bytes, start) + 3) & ~3) }),
  tap({ bytes, start }) {
    let name = 0;
    for (let at = 0; at < PFLOG.nameLength && u8(bytes, start + PFLOG.name + at) !== 0; at++) {
      name = (31 * name + u8(bytes, start + PFLOG.name + at)) & 0xffffff;
    }
    const direction = u8(bytes, start) > PFLOG.direction ? u8(bytes, start + PFLOG.direction) & 3 : 0;
    return 1 + direction + 4 * name;
  },
};

const ERF = { header: 16, extension: 8, padding: 2, ethernet: [2, 11, 16, 20], ip: [22, 23] };

/** Endace's capture cards write these records, which editcap keeps when it converts their files. */
const erf: Link = {
  open({ bytes, start, end }) {
    const type = u8(bytes, start + 8) & 0x7f;
    let at = start + ERF.header;
    // The top bit of the type, and of each extension, announces another extension.
    while (at < end && u8(bytes, at - ERF.extension) & 0x80) at += ERF.extension;
    if (ERF.ethernet.includes(type)) return { kind: 'ethernet', at: at + ERF.padding };
    return { kind: ERF.ip.includes(type) ? 'ip' : 'other', at };
  },
};

/** The keys are the numbers of https://www.tcpdump.org/linktypes.html. Some systems write raw IP as 12 or 14. */
export const LINKS = new Map<number, Link>([
  [0, loopback],
  [1, { open: ({ bytes, start, end }) => LINK_HEADERS.ethernet(bytes, start, end) }],
  [9, serial],
  [12, raw],
  [14, raw],
  [50, serial],
  [51, fixed('pppoe')],
  [101, raw],
  [104, ciscoHdlc],
  [108, loopback],
  // The BSDs' enc interface shows what IPsec carries.
  [109, fixed('ip', 12)],
  [113, { open: afterEthertype(14, 16), tap: ({ bytes, start }) => 1 + u8(bytes, start + 1) }],
  [117, pflog],
  [197, erf],
  // Solaris's ipnet devices have this header.
  [226, fixed('ip', 24)],
  [228, raw],
  [229, raw],
  [239, nflog],
  [
    276,
    {
      open: afterEthertype(0, 20),
      tap: ({ bytes, start }) => 1 + u8(bytes, start + 10) + 256 * u32(bytes, start + 4),
    },
  ],
]);
