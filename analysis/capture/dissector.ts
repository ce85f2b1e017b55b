import { u8, u16 } from './bytes.ts';
import { DNS_HEADER, decodeMessage, type Envelope } from './dns.ts';
import { Fragments } from './fragments.ts';
import type { Frame } from './frame.ts';
import { type Packet, PROTOCOL, readIp, skipExtensions } from './ip.ts';
import { LINKS, NOT_IP } from './link.ts';
import type { Message, NetworkEvent } from './message.ts';
import type { Tally } from './tally.ts';
import { Connections, TCP_FLAG } from './tcp.ts';

export const DNS_PORT = 53;
const UDP_HEADER = 8;
const TCP_HEADER = 20;
const ICMP_HEADER = 8;

export interface Listener {
  message(message: Message): void;
  event?(event: NetworkEvent): void;
}

const isDns = ({ bytes, start }: Packet) =>
  u16(bytes, start) === DNS_PORT || u16(bytes, start + 2) === DNS_PORT;
const isTransport = ({ protocol }: Packet) => protocol === PROTOCOL.udp || protocol === PROTOCOL.tcp;

function icmpKind({ protocol, bytes, start }: Packet): NetworkEvent['kind'] | null {
  const type = u8(bytes, start);
  if (protocol === PROTOCOL.icmp && type === 3)
    return u8(bytes, start + 1) === 4 ? 'icmp-too-big' : 'icmp-unreachable';
  if (protocol === PROTOCOL.icmp6 && type === 1) return 'icmp-unreachable';
  return protocol === PROTOCOL.icmp6 && type === 2 ? 'icmp-too-big' : null;
}

/** Turns frames into DNS messages and network events. */
export class Dissector {
  private readonly fragments = new Fragments((start) => this.loseFragments(start));
  private readonly connections = new Connections((envelope) => ({
    message: (wire, size, time) => this.emit(wire, size, envelope, time),
    skipped: (bytes) => this.tally.add('stream', bytes),
  }));

  constructor(
    private readonly listener: Listener,
    private readonly tally: Tally,
  ) {}

  add(frame: Frame): void {
    this.fragments.table.expire(frame.time);
    this.connections.table.expire(frame.time);
    const link = LINKS.get(frame.linkType);
    if (!link) {
      this.tally.note(`Link type ${frame.linkType} is not supported.`);
      this.tally.add('link');
      return;
    }
    const at = link.findIp(frame);
    if (at === NOT_IP) {
      this.tally.add('other');
      return;
    }
    // A capture of `any` interface shows a forwarded fragment more than once. Each copy has its own path.
    const path = link.tap?.(frame) ?? 0;
    let packet = readIp(frame.bytes, at, frame.end, frame.time, path * 0x10000 + frame.interface);
    if (packet?.fragment) {
      const whole = this.fragments.add(packet, packet.fragment, path);
      if (!whole) return;
      packet = skipExtensions(whole);
    }
    if (!packet || packet.fragment) this.tally.add('headers');
    else if (isTransport(packet)) this.readTransport(packet);
    else this.readOther(packet);
  }

  end(): void {
    this.fragments.table.clear();
    this.connections.table.clear();
  }

  private readTransport(packet: Packet): void {
    if (packet.end - packet.start < UDP_HEADER) this.tally.add('headers');
    else if (!isDns(packet)) this.tally.add('other');
    else if (packet.protocol === PROTOCOL.udp) this.readUdp(packet);
    else this.readTcp(packet);
  }

  private readUdp(packet: Packet): void {
    const { bytes, start } = packet;
    const end = Math.min(packet.wireEnd, start + (u16(bytes, start + 4) || Infinity));
    const data = start + UDP_HEADER;
    this.emit(bytes.subarray(data, Math.min(end, packet.end)), end - data, {
      packet,
      sourcePort: u16(bytes, start),
      destinationPort: u16(bytes, start + 2),
      connection: null,
    });
  }

  private readTcp(packet: Packet): void {
    const { bytes, start } = packet;
    const data = start + 4 * (u8(bytes, start + 12) >> 4);
    if (start + TCP_HEADER > Math.min(data, packet.end) || data > packet.wireEnd) {
      this.tally.add('headers');
      return;
    }
    const flags = u8(bytes, start + 13);
    if (flags & TCP_FLAG.reset) this.report('tcp-reset', packet);
    else if ((flags & (TCP_FLAG.syn | TCP_FLAG.ack)) === TCP_FLAG.syn) this.report('tcp-syn', packet);
    if (data >= packet.end) this.tally.add('stream', packet.wireEnd - data);
    this.connections.add(packet, u16(bytes, start), u16(bytes, start + 2), data);
  }

  /** An ICMP error about a DNS packet is an event. The DNS that it quotes is no message. */
  private readOther(packet: Packet): void {
    this.tally.add('other');
    const kind = icmpKind(packet);
    const quoted = kind && readIp(packet.bytes, packet.start + ICMP_HEADER, packet.end, packet.time, 0);
    if (!kind || !quoted || !isTransport(quoted)) return;
    if (quoted.fragment?.offset || isDns(quoted)) this.report(kind, packet);
  }

  /** Its receiver never had the message, so it is none. Without its first fragment it may have been DNS. */
  private loseFragments(start: Packet): void {
    const headless = start.end === 0;
    const packet = headless ? start : skipExtensions(start);
    if (packet && (headless || (isTransport(packet) && isDns(packet)))) {
      this.tally.add('fragments');
      this.report('lost-fragments', packet);
    } else this.tally.add('other', start.fragments);
  }

  private emit(wire: Buffer, size: number, envelope: Envelope, time = envelope.packet.time): void {
    if (wire.length < DNS_HEADER) {
      this.tally.add('runt');
      return;
    }
    const message = decodeMessage(wire, size, envelope, time);
    if (wire.length < size) this.tally.add('cut');
    if (message.malformed) this.tally.add('malformed');
    this.listener.message(message);
  }

  private report(kind: NetworkEvent['kind'], { time, source, destination }: Packet): void {
    this.listener.event?.({ time, kind, source, destination });
  }
}
