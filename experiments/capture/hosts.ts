import type { Message } from '../../analysis/capture/message.ts';
import type { CellRecord } from '../../analysis/results/cell.ts';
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
  const [four, six] = [false, true].map(
    (is) => new Set(single.filter((address) => address.includes(':') === is)),
  );
  const sumUp = (addresses: Set<string>): OtherFamily => {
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
  if (!four?.size || !six?.size) return new Map();
  const [ofFour, ofSix] = [sumUp(four), sumUp(six)];
  return new Map(single.map((address) => [address, four.has(address) ? ofSix : ofFour]));
}
