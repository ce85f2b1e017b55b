import { be16, be32, buildPcap, EPOCH, ethertype, join } from './build.fixture.ts';
import { parseCapture } from './read.ts';

const ADDRESS = Buffer.alloc(8, 2);

/** Linux cooked headers, by version. */
export const COOKED = {
  1: {
    linkType: 113,
    link: (packet, { outgoing } = {}) =>
      join(be16(outgoing ? 4 : 0), be16(1), be16(6), ADDRESS, ethertype(packet), packet),
  },
  2: {
    linkType: 276,
    link: (packet, { outgoing, device = 2 } = {}) =>
      join(ethertype(packet), be16(0), be32(device), be16(1), [outgoing ? 4 : 0, 6], ADDRESS, packet),
  },
};

/** As `tcpdump -i any` would see the messages. Each may also have `device` and `outgoing`. */
export const cookedCapture = (messages, version) => parseCapture(buildPcap(messages, COOKED[version]));

/**
 * A pcapng section. An interface is `{ linkType, resolution?, offset? }`, and a frame
 * `{ bytes, time?, device?, block? }`, where `block` is 6, or 2 or 3 for the older kinds.
 */
export function pcapng(interfaces, frames, { bigEndian = false } = {}) {
  const order = (bytes) => (bigEndian ? bytes : bytes.reverse());
  const [short, word] = [(value) => order(be16(value)), (value) => order(be32(value))];
  const block = (type, ...parts) => {
    const body = join(...parts);
    const padded = join(body, Buffer.alloc(-body.length & 3));
    return join(word(type), word(padded.length + 12), padded, word(padded.length + 12));
  };
  const declare = ({ linkType, resolution = 6, offset = 0 }) => {
    const options = [
      short(9),
      short(1),
      [resolution, 0, 0, 0],
      short(14),
      short(8),
      order(join(be32(0), be32(offset))),
    ];
    return block(1, short(linkType), short(0), word(0), ...options, word(0));
  };
  const record = ({ bytes, time = 0, device = 0, block: type = 6 }) => {
    if (type === 3) return block(3, word(bytes.length), bytes);
    const { resolution = 6, offset = 0 } = interfaces[device] ?? {};
    const perSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
    const ticks = BigInt(EPOCH - offset) * perSecond + BigInt(Math.round(time * Number(perSecond)));
    const stamp = [word(Number(ticks >> 32n)), word(Number(ticks & 0xffffffffn))];
    const place = type === 2 ? join(short(device), short(0)) : word(device);
    return block(type, place, ...stamp, word(bytes.length), word(bytes.length), bytes);
  };
  const section = block(0x0a0d0d0a, word(0x1a2b3c4d), short(1), short(0), Buffer.alloc(8, 255));
  const statistics = block(5, Buffer.alloc(12));
  return join(section, ...interfaces.map(declare), ...frames.map(record), statistics);
}
