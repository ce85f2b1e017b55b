/** How many records a section holds. Signatures are counted apart, and OPT not at all. */
export interface SectionCount {
  records: number;
  signatures: number;
}

/** One DNS message as it was on the wire. */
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
  /** DNS bytes on the wire, without TCP's length prefix. */
  size: number;
  id: number;
  response: boolean;
  opcode: number;
  /** The code includes the upper bits from EDNS. */
  rcode: number;
  flags: { aa: boolean; tc: boolean; rd: boolean; ra: boolean; ad: boolean; cd: boolean };
  /** The question's name: lower case, escaped as in a zone file, with its final dot. Null if there is none. */
  name: string | null;
  /** The question's type, such as `NS` or `TYPE65280`. */
  type: string | null;
  answer: SectionCount;
  authority: SectionCount;
  additional: SectionCount;
  edns: { size: number; do: boolean; cookie: boolean } | null;
  /** Numbers the TCP connections of one capture. Null for UDP. */
  connection: number | null;
  /** How many IP fragments carried it; 1 if it was not fragmented. */
  fragments: number;
  /** The captured bytes: fewer than `size` if the capture cut the packet short. */
  wire: Buffer;
  /** The bytes break the DNS format. What came before the break is filled in, and the header's counts. */
  malformed?: boolean;
  /** The IP packet's TTL or hop limit. */
  hopLimit?: number;
  /**
   * Differs between the interfaces, directions and depths of tunnels at which a capture saw packets.
   * In a capture of one link it is just the depth, which is below `MAX_DEPTH`.
   */
  tap?: number;
}

/** A packet that is no DNS message but explains one, or its absence. */
export interface NetworkEvent {
  time: number;
  kind: 'tcp-syn' | 'tcp-reset' | 'icmp-unreachable' | 'icmp-too-big' | 'lost-fragments';
  source: string;
  destination: string;
}

export interface Capture {
  messages: Message[];
  events: NetworkEvent[];
  /** What was skipped or cut short, a sentence each. */
  warnings: string[];
}

/** Gives a test for messages and events that come from or go to these addresses. */
export const involves =
  (addresses: string[]) =>
  ({ source, destination }: Message | NetworkEvent): boolean =>
    addresses.includes(source) || addresses.includes(destination);
