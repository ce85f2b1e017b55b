import { u8, u16 } from './bytes.ts';
import { DNS_HEADER, decodeMessage, type Envelope } from './dns.ts';
import { Fragments } from './fragments.ts';
import type { Frame } from './frame.ts';
import { type Packet, PROTOCOL, readIp, skipExtensions, UDP_HEADER } from './ip.ts';
import { CLOSED, type Layer } from './layer.ts';
import { LINKS } from './link.ts';
import type { Message, NetworkEvent } from './message.ts';
import { ENCRYPTED_PORTS, guessDnsPort, type Ports, usesPort } from './ports.ts';
import type { Tally } from './tally.ts';
import { Connections, TCP_FLAG } from './tcp.ts';
import { MAX_DEPTH, openTunnel, skipHeaders } from './unwrap.ts';

const TCP_HEADER = 20;
const ICMP_HEADER = 8;

export interface Listener {
  message(message: Message): void;
  event?(event: NetworkEvent): void;
}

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
  private readonly connections = new Connections(
    (envelope) => ({
      message: (wire, size, time) => this.emit(wire, size, envelope, time),
      skipped: (bytes) => this.tally.add('stream', bytes),
    }),
    (bytes) => this.tally.add('gaps', bytes),
  );

  constructor(
    private readonly listener: Listener,
    private readonly tally: Tally,
    private readonly ports: Ports,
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
    // A capture of `any` interface shows a forwarded fragment more than once. Each copy has its own path.
    const linkPath = link.tap?.(frame) ?? 0;
    let { bytes, end } = frame;
    let layer: Layer | null = skipHeaders(bytes, link.open(frame), end);
    for (let depth = 0; layer?.kind === 'ip' && depth < MAX_DEPTH; depth++) {
      // The same holds for a packet that is seen both inside a tunnel and outside it.
      const path = linkPath * MAX_DEPTH + depth;
      const tap = (linkPath * 0x10000 + frame.interface) * MAX_DEPTH + depth;
      const packet = this.completePacket(readIp(bytes, layer.at, end, frame.time, tap), path);
      if (!packet) return;
      ({ bytes, end } = packet);
      layer = this.readPacket(packet);
    }
    if (layer) this.countUnopened(layer);
  }

  end(): void {
    this.fragments.table.clear();
    this.connections.table.clear();
  }

  /** Gives null if the packet is damaged, or waits for more fragments. */
  private completePacket(part: Packet | null, path: number): Packet | null {
    let packet = part;
    if (packet?.fragment) {
      const whole = this.fragments.add(packet, packet.fragment, path);
      if (!whole) return null;
      packet = skipExtensions(whole);
    }
    if (packet && !packet.fragment && !(isTransport(packet) && packet.end - packet.start < UDP_HEADER))
      return packet;
    this.tally.add('headers');
    return null;
  }

  /** Returns what a tunnel's packet carries, and otherwise null. */
  private readPacket(packet: Packet): Layer | null {
    // A resolver's random port may be a tunnel's, so DNS goes first.
    if (this.isDns(packet)) {
      if (packet.protocol === PROTOCOL.udp) this.readUdp(packet);
      else this.readTcp(packet);
      return null;
    }
    const inner = openTunnel(packet);
    if (inner.kind !== 'other') return inner;
    if (isTransport(packet)) this.countOtherPort(packet);
    else this.readOther(packet);
    return null;
  }

  private isDns(packet: Packet): boolean {
    return isTransport(packet) && usesPort(packet, this.ports);
  }

  private countUnopened({ kind }: Layer): void {
    this.tally.add(kind === 'ip' ? 'nested' : (CLOSED.find((closed) => closed === kind) ?? 'other'));
  }

  private countOtherPort(packet: Packet): void {
    const port = guessDnsPort(packet);
    if (port !== null) this.tally.addElsewhere(port);
    else this.tally.add(usesPort(packet, ENCRYPTED_PORTS) ? 'encrypted' : 'other');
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

  /** An ICMP error about a DNS packet is an event. The DNS that it quotes does not count as a message. */
  private readOther(packet: Packet): void {
    this.tally.add('other');
    const kind = icmpKind(packet);
    const quoted = kind && readIp(packet.bytes, packet.start + ICMP_HEADER, packet.end, packet.time, 0);
    if (!kind || !quoted || !isTransport(quoted)) return;
    if (quoted.fragment?.offset || this.isDns(quoted)) this.report(kind, packet);
  }

  /** An incomplete packet is no message, since its receiver never got it. If its first fragment is missing, it may have been DNS. */
  private loseFragments(start: Packet): void {
    const headless = start.end === 0;
    const packet = headless ? start : this.innermost(skipExtensions(start));
    if (packet && (headless || packet.fragment?.offset || this.isDns(packet))) {
      this.tally.add('fragments');
      this.report('lost-fragments', packet);
    } else this.tally.add('other', start.fragments);
  }

  /** Gives the innermost packet of an incomplete one. */
  private innermost(outer: Packet | null): Packet | null {
    let packet = outer;
    for (
      let depth = 1;
      packet && !packet.fragment?.offset && !this.isDns(packet) && depth < MAX_DEPTH;
      depth++
    ) {
      const { kind, at } = openTunnel(packet);
      if (kind !== 'ip') break;
      packet = readIp(packet.bytes, at, packet.end, packet.time, 0);
    }
    return packet;
  }

  private emit(wire: Buffer, size: number, envelope: Envelope, time = envelope.packet.time): void {
    if (wire.length < DNS_HEADER) {
      // A connection may end a few bytes into a message of ordinary size.
      if (envelope.packet.protocol === PROTOCOL.tcp && size >= DNS_HEADER)
        this.tally.add('stream', wire.length);
      else this.tally.add('runt');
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
