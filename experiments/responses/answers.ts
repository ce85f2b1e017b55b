import type { Message } from '../../analysis/capture/message.ts';
import { readRecords } from '../../analysis/capture/records.ts';
import { pairExchanges } from '../../analysis/metrics/exchanges.ts';
import { isAddressType } from '../../analysis/metrics/traffic.ts';
import type { SetupRecord } from '../../analysis/results/cell.ts';

/** These are the study's five priming queries. Each is sent without RD and, if it has EDNS, with a cookie. */
export const QUERIES = [
  { id: 'noedns', transport: 'udp', size: null, do: false },
  { id: '512-do', transport: 'udp', size: 512, do: true },
  { id: '4096-do', transport: 'udp', size: 4096, do: true },
  { id: 'tcp', transport: 'tcp', size: 4096, do: false },
  { id: 'tcp-do', transport: 'tcp', size: 4096, do: true },
] as const;

export type Query = (typeof QUERIES)[number];

/** These facts about a scheme are needed to read an answer. */
export interface SchemeFacts {
  id: string;
  /** The root zone is authoritative for the root servers' addresses. */
  inRoot: boolean;
  /** Those addresses have signatures. */
  signed: boolean;
}

export interface Answer {
  scheme: SchemeFacts;
  query: Query;
  ip: 4 | 6;
  size: number;
  tc: boolean;
  cookie: boolean;
  /** These are the NS names, in the order given. */
  names: string[];
  /** These are the additional addresses, in the order given. */
  addresses: { name: string; type: string }[];
  /** This is the type that each signature covers. */
  signatures: string[];
}

/** Every server has its answers in the same order. */
export interface ServerAnswers {
  server: SetupRecord;
  /** This is where it was asked. */
  addresses: string[];
  answers: Answer[];
}

export const countAddresses = ({ addresses }: Answer, wanted: 'A' | 'AAAA'): number =>
  addresses.filter(({ type }) => type === wanted).length;

/** Gives the figures of the study's tables. */
export const figuresOf = (answer: Answer) => ({
  size: answer.size,
  ns: answer.names.length,
  a: countAddresses(answer, 'A'),
  aaaa: countAddresses(answer, 'AAAA'),
  sigs: answer.signatures.length,
  tc: Number(answer.tc),
});

const isQuery = (message: Message, query: Query) =>
  message.name === '.' &&
  message.type === 'NS' &&
  message.transport === query.transport &&
  (message.edns?.size ?? null) === query.size &&
  (message.edns?.do ?? false) === query.do;

/** Reads a server's ten answers from a capture. Throws if one is missing or broken: that is no finding. */
export function readAnswers(
  messages: Message[],
  scheme: SchemeFacts,
  server: { id: string; 4: string; 6: string },
): Answer[] {
  const answered = pairExchanges(messages).filter(({ response }) => response);
  return QUERIES.flatMap((query) =>
    ([6, 4] as const).map((ip) => {
      const failure = (what: string) =>
        new Error(`${server.id} ${what} the ${query.id} query over IPv${ip}.`);
      const { response } =
        answered.find((one) => one.query.destination === server[ip] && isQuery(one.query, query)) ?? {};
      if (!response) throw failure('did not answer');
      if (response.rcode !== 0) throw failure(`gave RCODE ${response.rcode} for`);
      if (response.wire.length < response.size) throw failure('was captured only in part for');
      const { answer, authority, additional } = readRecords(response);
      return {
        scheme,
        query,
        ip,
        size: response.size,
        tc: response.flags.tc,
        cookie: response.edns?.cookie ?? false,
        names: answer.filter(({ type }) => type === 'NS').map(({ data }) => data),
        addresses: additional.filter(({ type }) => isAddressType(type)),
        signatures: [...answer, ...authority, ...additional]
          .filter(({ type }) => type === 'RRSIG')
          .map(({ data }) => data),
      };
    }),
  );
}
