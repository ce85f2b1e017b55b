import { isIPv6 } from 'node:net';
import { CLASS_IN, decode, encodeQuery, FLAG, type Message, optRecord, TYPE } from '../../dns/message.ts';
import { askTcp } from '../../dns/transport.ts';
import type { Endpoint, Exchange, Next } from '../exchange.ts';
import { rebuild } from '../priming/rebuild.ts';
import type { Rules } from '../priming/rules.ts';

/** Over TCP and with DO, the real server leaves nothing out. */
const COMPLETE_QUERY = encodeQuery(0, 0, [], TYPE.NS, optRecord(4096, true));

const lastFetched = new Map<string, { wire: Buffer; message?: Message }>();

/** The server's response seldom changes, so it is decoded only when it does. */
async function fetchComplete({ host, port }: Endpoint): Promise<Message | undefined> {
  const wire = await askTcp(host, port, COMPLETE_QUERY);
  if (!lastFetched.get(host)?.wire.equals(wire)) lastFetched.set(host, { wire, message: decode(wire) });
  return lastFetched.get(host)?.message;
}

/** A plain priming query asks for `. NS`, and has no additional record but an OPT of EDNS version 0. */
function isPriming({ flags, questions: [question, second], answer, additional }: Message): boolean {
  const asksRoot = question?.name.length === 0 && question.type === TYPE.NS && question.klass === CLASS_IN;
  const hasMore = additional.some(({ type, ttl }, index) => index > 0 || type !== TYPE.OPT || ttl > 0xffff);
  return asksRoot && !second && !hasMore && answer.length === 0 && !(flags & (FLAG.QR | FLAG.OPCODE));
}

/** Builds the priming response by `rules`, from the records of the real server or of `source`. */
export async function simulate(action: { rules: Rules; source?: Endpoint }, exchange: Exchange, next: Next) {
  const { query, transport, address } = exchange;
  if (!query || !isPriming(query)) return next(exchange);
  const complete = await fetchComplete(action.source ?? exchange.upstream);
  if (!complete?.answer.some(({ type }) => type === TYPE.NS) || complete.flags & (FLAG.RCODE | FLAG.TC))
    return next(exchange);
  exchange.reply(rebuild(query, complete, action.rules, { ip: isIPv6(address) ? 6 : 4, transport }));
}
