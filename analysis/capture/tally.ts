const SENTENCES = {
  link: 'Packets skipped because their link type is not supported',
  headers: 'Packets skipped because their headers are damaged or cut short',
  other: 'Packets skipped because they are not UDP or TCP on port 53',
  runt: 'Messages skipped because they hold less than a DNS header',
  fragments: 'Fragmented packets that were never completed',
  stream: 'TCP bytes skipped because they belong to no readable message',
  cut: 'Messages that the capture cut short',
  malformed: 'Malformed messages',
} as const;

/** Counts what a reader skipped or found cut short. */
export class Tally {
  private readonly counts = new Map<keyof typeof SENTENCES, number>();
  private readonly notes = new Set<string>();

  add(kind: keyof typeof SENTENCES, count = 1): void {
    this.counts.set(kind, (this.counts.get(kind) ?? 0) + count);
  }

  note(sentence: string): void {
    this.notes.add(sentence);
  }

  /** What may have cost a DNS message, or a part of one. */
  warnings(): string[] {
    return [...this.notes, ...this.sentences((kind) => kind !== 'other')];
  }

  /** The warnings, and the traffic that was no DNS. */
  all(): string[] {
    return [...this.warnings(), ...this.sentences((kind) => kind === 'other')];
  }

  private sentences(wanted: (kind: string) => boolean): string[] {
    return [...this.counts]
      .filter(([kind, count]) => count > 0 && wanted(kind))
      .map(([kind, count]) => `${SENTENCES[kind]}: ${count}.`);
  }
}
