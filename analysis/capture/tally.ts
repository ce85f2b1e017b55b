import { DNS_PORTS, describePorts, type Ports } from './ports.ts';

/** Each of these may have cost a DNS message, or a part of one. */
const LOSSES = {
  link: 'Packets skipped because their link type is not supported',
  headers: 'Packets skipped because their headers are damaged or cut short',
  nested: 'Packets skipped because their tunnels are nested too deeply',
  runt: 'Messages skipped because they hold less than a DNS header',
  fragments: 'Fragmented packets that were never completed',
  stream: 'TCP bytes skipped because they belong to no readable message',
  gaps: 'TCP bytes that were sent but never captured',
  cut: 'Messages that the capture cut short',
  malformed: 'Malformed messages',
} as const;

const closed = (tunnel: string) => `Packets skipped because they are in ${tunnel}, which is not opened`;

/** These kinds of traffic are skipped on purpose. */
const otherTraffic = (ports: Ports, elsewhere: Ports) => ({
  IPsec: closed('IPsec'),
  L2TP: closed('L2TP'),
  MACsec: closed('MACsec'),
  encrypted: 'Packets skipped because they are encrypted DNS, on port 853',
  elsewhere: `Packets skipped that look like DNS on another port, which \`--port ${elsewhere.join(',')}\` would read`,
  other: `Packets skipped because they are not UDP or TCP on ${describePorts(ports)}`,
});

type Counted = keyof typeof LOSSES | keyof ReturnType<typeof otherTraffic>;

const MAX_PORTS_NAMED = 4;

/** Counts what a reader skipped or found cut short. */
export class Tally {
  private readonly counts = new Map<Counted, number>();
  private readonly notes = new Set<string>();
  private readonly elsewhere = new Set<number>();

  constructor(private readonly ports = DNS_PORTS) {}

  add(kind: Counted, count = 1): void {
    this.counts.set(kind, (this.counts.get(kind) ?? 0) + count);
  }

  /** Counts a packet that looks like DNS, on a port that is not read. */
  addElsewhere(port: number): void {
    this.add('elsewhere');
    if (this.elsewhere.size < MAX_PORTS_NAMED) this.elsewhere.add(port);
  }

  note(sentence: string): void {
    this.notes.add(sentence);
  }

  /** Lists what may have cost a DNS message, or a part of one. */
  warnings(): string[] {
    return [...this.notes, ...this.sentences(LOSSES)];
  }

  /** Lists the warnings, and the traffic that was skipped on purpose. */
  all(): string[] {
    return [...this.warnings(), ...this.sentences(otherTraffic(this.ports, [...this.elsewhere]))];
  }

  private sentences(wanted: Partial<Record<Counted, string>>): string[] {
    return [...this.counts]
      .filter(([kind, count]) => count > 0 && kind in wanted)
      .map(([kind, count]) => `${wanted[kind]}: ${count}.`);
  }
}
