/** A section's signatures are counted apart from its other records, and OPT is not counted. */
export interface SectionCount {
  records: number;
  signatures: number;
}

/** This is one DNS message as it was on the wire. */
export interface Message {
  /** This is the time of the packet that completed the message, in seconds since 1970. */
  time: number;
  ip: 4 | 6;
  transport: 'udp' | 'tcp';
  /** Addresses are in canonical text form (RFC 5952). */
  source: string;
  sourcePort: number;
  destination: string;
  destinationPort: number;
  /** The size counts DNS bytes on the wire, without TCP's length prefix. */
  size: number;
  id: number;
  response: boolean;
  opcode: number;
  /** The code includes the upper bits from EDNS. */
  rcode: number;
  flags: { aa: boolean; tc: boolean; rd: boolean; ra: boolean; ad: boolean; cd: boolean };
  /** The question's name is in lower case, escaped as in a zone file, with its final dot. It is null if absent. */
  name: string | null;
  /** The question's type is a name such as `NS` or `TYPE65280`. */
  type: string | null;
  answer: SectionCount;
  authority: SectionCount;
  additional: SectionCount;
  edns: { size: number; do: boolean; cookie: boolean } | null;
  /** The TCP connections of one capture are numbered. This is null for UDP. */
  connection: number | null;
  /** This many IP fragments carried it, or 1 if it was not fragmented. */
  fragments: number;
  /** There are fewer captured bytes than `size` if the capture cut the packet short. */
  wire: Buffer;
  /** The bytes break the DNS format. What came before the break is filled in, and the header's counts. */
  malformed?: boolean;
  /** This is the IP packet's TTL or hop limit. */
  hopLimit?: number;
  /**
   * This differs between the interfaces, directions and depths of tunnels at which a capture saw packets.
   * In a capture of one link it is just the depth, which is below `MAX_DEPTH`.
   */
  tap?: number;
}

/** An event is a packet that is no DNS message but explains one, or its absence. */
export interface NetworkEvent {
  time: number;
  kind: 'tcp-syn' | 'tcp-reset' | 'icmp-unreachable' | 'icmp-too-big' | 'lost-fragments';
  source: string;
  destination: string;
}

export interface Capture {
  messages: Message[];
  events: NetworkEvent[];
  /** Each warning is a sentence about something that was skipped or cut short. */
  warnings: string[];
}

/** Gives a test for messages and events that come from or go to these addresses. */
export const involves =
  (addresses: string[]) =>
  ({ source, destination }: Message | NetworkEvent): boolean =>
    addresses.includes(source) || addresses.includes(destination);
