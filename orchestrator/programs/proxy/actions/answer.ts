// These actions answer in the real server's place.

import {
  CLASS_IN,
  DNSSEC_OK,
  decode,
  encode,
  encodeQuery,
  FLAG,
  type Message,
  type Name,
  nameKey,
  optRecord,
  parseName,
  TYPE,
  type WireRecord,
} from '../../dns/message.ts';
import { askUdp } from '../../dns/transport.ts';
import type { Endpoint, Exchange } from '../exchange.ts';
import { truncated } from './strip.ts';

const EDNS_SIZE = 1232;
const PLAIN_SIZE = 512;

/** Its data is in hexadecimal, and `target` is the name that the data of an NS record gives. */
export interface OwnRecord {
  name: string;
  type: number;
  ttl: number;
  data: string;
  target?: string;
}

function respond({ query, transport, reply }: Exchange, content: Partial<Message>, hasEdns = true): void {
  if (!query) return;
  const opt = hasEdns ? query.additional.find(({ type }) => type === TYPE.OPT) : undefined;
  const { flags = 0, answer = [], authority = [], additional = [] } = content;
  const wire = encode({
    ...{ ...query, flags: FLAG.QR | (query.flags & FLAG.RD) | flags, answer, authority },
    additional: opt ? [...additional, optRecord(EDNS_SIZE, Boolean(opt.ttl & DNSSEC_OK))] : additional,
  });
  const room = Math.min(EDNS_SIZE, Math.max(PLAIN_SIZE, opt?.klass ?? 0));
  reply(transport === 'udp' && wire.length > room ? truncated(wire) : wire);
}

/** Answers with this code and no records. A server that does not know EDNS leaves out the OPT record too. */
export const refuse = ({ rcode, edns }: { rcode: number; edns?: false }, exchange: Exchange) =>
  respond(exchange, { flags: rcode }, edns);

/** Gives the SOA of the real server's zone that holds this name or, if it would refer, of the root. */
async function fetchSoa(server: Endpoint, name: Name): Promise<WireRecord[]> {
  const query = encodeQuery(0, 0, name, TYPE.SOA, optRecord(EDNS_SIZE, false));
  const { answer = [], authority = [] } = decode(await askUdp(server.host, server.port, query)) ?? {};
  const soa = [...answer, ...authority].filter(({ type }) => type === TYPE.SOA);
  return soa.length > 0 || name.length === 0 ? soa : fetchSoa(server, []);
}

/** Gives the records of a name, or else those of the closest wildcard above it. */
function recordsAt(records: OwnRecord[], name: Name): OwnRecord[] {
  const owners = [name, ...name.map((_, index) => ['*', ...name.slice(index + 1)])];
  const owned = owners.map((owner) =>
    records.filter((one) => nameKey(parseName(one.name)) === nameKey(owner)),
  );
  return owned.find(({ length }) => length > 0) ?? [];
}

const toWire = ({ type, ttl, data }: OwnRecord, name: Name): WireRecord => ({
  ...{ name, type, klass: CLASS_IN, ttl },
  data: [Buffer.from(data, 'hex')],
});

/** Answers with authority from these records. A question that they do not answer gets NODATA. */
export async function answer({ records }: { records: OwnRecord[] }, exchange: Exchange) {
  const question = exchange.query?.questions[0];
  if (!question) return;
  const found = recordsAt(records, question.name).filter(({ type }) =>
    [question.type, TYPE.CNAME].includes(type),
  );
  const targets = found.flatMap(({ target }) => (target ? [parseName(target)] : []));
  respond(exchange, {
    flags: FLAG.AA,
    answer: found.map((record) => toWire(record, question.name)),
    authority: found.length > 0 ? [] : await fetchSoa(exchange.upstream, question.name),
    additional: targets.flatMap((name) =>
      recordsAt(records, name)
        .filter(({ type }) => type === TYPE.A || type === TYPE.AAAA)
        .map((record) => toWire(record, name)),
    ),
  });
}
