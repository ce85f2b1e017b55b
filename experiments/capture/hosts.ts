import type { Message } from '../../analysis/capture/message.ts';
import type { CellRecord } from '../../analysis/results/cell.ts';
import { familyOf } from '../../common/address-pair.ts';
import { unique } from '../../common/collections.ts';
import { isAtOrUnder } from '../../common/dns-names.ts';

/** These facts are known before the capture is read. */
export interface KnownFacts {
  roots: Set<string>;
  alternative: Set<string>;
  tests: CellRecord['tests'];
  /** This holds the name of the host, for each address that the user gave one. */
  named: Map<string, string>;
}

/** These are the times of the first events among the addresses that might belong to the same resolver. */
export interface OtherFamily {
  priming: number;
  work: number;
  primed: boolean;
}

/** A resolver is whoever asks a root address, or is sent a test query. */
export function findHosts(queries: Message[], { roots, tests, named }: KnownFacts) {
  const askers = new Set(
    queries.filter(({ destination }) => roots.has(destination)).map(({ source }) => source),
  );
  const isTest = ({ name, type, flags, source, destination }: Message) => {
    if (roots.has(destination) || !tests.some((test) => test.name === name && test.type === type))
      return false;
    // Some resolvers set RD towards name servers too.
    return askers.has(destination) || named.has(destination) || (flags.rd && !askers.has(source));
  };
  const asked = queries.filter(isTest);
  return {
    resolvers: unique([...askers, ...asked.map(({ destination }) => destination)]),
    clients: unique(asked.map(({ source }) => source)),
  };
}

/** Any unnamed address of the other IP version may belong to the same resolver. */
export function findOtherFamily(
  queries: Message[],
  resolvers: string[],
  known: KnownFacts,
): Map<string, OtherFamily> {
  const single = resolvers.filter((address) => !known.named.has(address));
  if (unique(single.map(familyOf)).length < 2) return new Map();
  const firstEventsOf = (ip: 4 | 6): OtherFamily => {
    const addresses = new Set(single.filter((address) => familyOf(address) === ip));
    const theirs = queries.filter(({ source }) => addresses.has(source));
    const first = (fits: (message: Message) => boolean) => theirs.find(fits)?.time ?? Infinity;
    return {
      priming: first(
        ({ name, type, destination }) => name === '.' && type === 'NS' && known.roots.has(destination),
      ),
      work: first(({ name }) => isAtOrUnder(name, known.tests[0]?.name ?? '')),
      primed: theirs.some(({ destination }) => known.alternative.has(destination)),
    };
  };
  const [ofFour, ofSix] = [firstEventsOf(4), firstEventsOf(6)];
  return new Map(single.map((address) => [address, familyOf(address) === 4 ? ofSix : ofFour]));
}
