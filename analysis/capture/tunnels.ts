import { u8, u16 } from './bytes.ts';
import {
  byEthertype,
  byIpProtocol,
  byNextProtocol,
  type Header,
  numbered,
  OTHER,
  type Tunnel,
} from './layer.ts';

/** Tells a tunnel by the port that its UDP packets go to. */
export const byUdpPort = numbered([
  [2152, 'gtp'],
  [4754, 'gre'],
  [4789, 'vxlan'],
  [4790, 'vxlan'],
  // Linux uses this port by default.
  [8472, 'vxlan'],
  [6080, 'gue'],
  [6081, 'geneve'],
  [6635, 'mpls'],
  [37_008, 'tzsp'],
  [1701, 'L2TP'],
  [4500, 'IPsec'],
]);

/** Each of these flags adds a field of four bytes. */
const GRE = { checksum: 0x8000, key: 0x2000, sequence: 0x1000, acknowledgement: 0x80 };
const GRE_FIELDS = Object.values(GRE);
/** These bits mark source routes and versions above PPTP's, which are not read. */
const GRE_UNKNOWN = 0x4006;

const gre: Header = (bytes, at) => {
  const flags = u16(bytes, at);
  if (flags & GRE_UNKNOWN) return OTHER;
  const length = GRE_FIELDS.reduce((sum, flag) => (flags & flag ? sum + 4 : sum), 4);
  const next = byEthertype(u16(bytes, at + 2), at + length);
  // ERSPAN's type I has the number of type II, but no sequence number and no header.
  return next.kind === 'erspan2' && !(flags & GRE.sequence) ? { kind: 'ethernet', at: next.at } : next;
};

const byErspanFrameType = numbered([
  [0, 'ethernet'],
  [2, 'ip'],
]);

const vxlan: Header = (bytes, at) => {
  const [hasNetwork, hasNextProtocol] = [u8(bytes, at) & 8, u8(bytes, at) & 4];
  if (hasNextProtocol) return byNextProtocol(u8(bytes, at + 3), at + 8);
  return hasNetwork ? { kind: 'ethernet', at: at + 8 } : OTHER;
};

/** Variant 1 is bare IP, as in Linux's foo-over-UDP. In variant 0 the third bit marks a control message. */
const gue: Header = (bytes, at) => {
  const first = u8(bytes, at);
  if (first >> 4 === 4 || first >> 4 === 6) return { kind: 'ip', at };
  return first >> 5 === 0 ? byIpProtocol(u8(bytes, at + 1), at + 4 + 4 * first) : OTHER;
};

const GTP = { version1: 3, userData: 255, optionalFields: 7, extensions: 4 };

const gtp: Header = (bytes, start, end) => {
  const flags = u8(bytes, start);
  if (flags >> 4 !== GTP.version1 || u8(bytes, start + 1) !== GTP.userData) return OTHER;
  let at = start + (flags & GTP.optionalFields ? 12 : 8);
  // The last byte of each header is the type of the next.
  while (flags & GTP.extensions && at < end && u8(bytes, at - 1) !== 0) at += 4 * (u8(bytes, at) || 1);
  return { kind: 'ip', at };
};

const TZSP = { version: 1, lastPacketType: 1, ethernet: 1, padding: 0, end: 1 };

const tzsp: Header = (bytes, start, end) => {
  const known = u8(bytes, start) === TZSP.version && u8(bytes, start + 1) <= TZSP.lastPacketType;
  if (!known || u16(bytes, start + 2) !== TZSP.ethernet) return OTHER;
  let at = start + 4;
  while (at < end && u8(bytes, at) !== TZSP.end)
    at += u8(bytes, at) === TZSP.padding ? 1 : 2 + u8(bytes, at + 1);
  return { kind: 'ethernet', at: at + 1 };
};

export const TUNNELS: Record<Tunnel, Header> = {
  gre,
  erspan2: (_bytes, at) => ({ kind: 'ethernet', at: at + 8 }),
  // Its last bit announces eight more bytes.
  erspan3: (bytes, at) =>
    byErspanFrameType((u8(bytes, at + 10) >> 2) & 31, at + 12 + 8 * (u8(bytes, at + 11) & 1)),
  etherIp: (_bytes, at) => ({ kind: 'ethernet', at: at + 2 }),
  vxlan,
  geneve: (bytes, at) =>
    u8(bytes, at) >> 6 === 0 ? byEthertype(u16(bytes, at + 2), at + 8 + 4 * u8(bytes, at)) : OTHER,
  gue,
  gtp,
  tzsp,
};
