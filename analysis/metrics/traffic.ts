import { absolute } from '../../common/dns-names.ts';
import type { Observation } from '../analyzer.ts';
import type { Message, NetworkEvent } from '../capture/message.ts';
import { rootAddresses } from '../results/addresses.ts';
import type { CellRecord } from '../results/cell.ts';
import { isRightAnswer } from './answers.ts';
import { applyTimeout, clientExchanges, type Exchange, pairExchanges } from './exchanges.ts';

/** After this many seconds of silence a test query counts as unresolved. */
export const TEST_TIMEOUT = 12;

export interface Test {
  name: string;
  type: string;
  query: Message | undefined;
  /** A response that came too late, or was truncated, is left out. */
  response: Message | undefined;
  resolved: boolean | null;
}

/** This holds one resolver's messages, sorted by their part in priming. */
export interface PrimingTraffic {
  cell: CellRecord;
  messages: Message[];
  /** These messages run from the first probe on. The other fields end before that. */
  probing: Message[];
  events: NetworkEvent[];
  tests: Test[];
  /** The resolver sent these queries. */
  sent: Exchange[];
  /** These queries went to root addresses. */
  toRoot: Exchange[];
  priming: Exchange[];
  forAddresses: Exchange[];
  forZones: Exchange[];
  roots: Set<string>;
  alternative: Set<string>;
}

export const isAddressType = (type: string | null): boolean => type === 'A' || type === 'AAAA';

function findTests(cell: CellRecord, received: Exchange[]): Test[] {
  const asked = clientExchanges(received, cell.addresses.client);
  return cell.tests.map((test) => {
    const name = absolute(test.name);
    const exchange = asked.find(({ query }) => query.name === name && query.type === test.type);
    if (!exchange) return { ...test, name, query: undefined, response: undefined, resolved: null };
    const { query, response } = applyTimeout(exchange, TEST_TIMEOUT);
    return { ...test, name, query, response, resolved: isRightAnswer(response, test) };
  });
}

export function sortTraffic({ cell, resolver, messages, probing = [], events }: Observation): PrimingTraffic {
  const [roots, alternative] = [rootAddresses(cell), rootAddresses(cell, 'alternative')];
  const names = new Set<string | null>(cell.scheme.names.map(absolute));
  const zones = new Set<string | null>(cell.scheme.zones.map(absolute).filter((zone) => zone !== '.'));
  const exchanges = pairExchanges(messages).filter(({ query }) => query.opcode === 0);
  const sent = exchanges.filter(({ query }) => resolver.addresses.includes(query.source));
  const toRoot = sent.filter(({ query }) => roots.has(query.destination));
  return {
    ...{ cell, messages, probing, events, sent, toRoot, roots, alternative },
    tests: findTests(
      cell,
      exchanges.filter(({ query }) => resolver.addresses.includes(query.destination)),
    ),
    priming: toRoot.filter(({ query }) => query.name === '.' && query.type === 'NS'),
    forAddresses: toRoot.filter(({ query }) => isAddressType(query.type) && names.has(query.name)),
    forZones: sent.filter(({ query }) => query.type === 'NS' && zones.has(query.name)),
  };
}
