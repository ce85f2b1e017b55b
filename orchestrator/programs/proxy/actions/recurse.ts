import { FLAG } from '../../dns/message.ts';
import { askTcp, askUdp } from '../../dns/transport.ts';
import type { Endpoint, Exchange } from '../exchange.ts';

function withRd(wire: Buffer, rd: number): Buffer {
  const copy = Buffer.from(wire);
  copy.writeUInt16BE((wire.readUInt16BE(2) & ~FLAG.RD) | rd, 2);
  return copy;
}

/** Has a recursive resolver answer. It is asked with RD, since it would refuse a query without. */
export async function recurse(
  { resolver }: { resolver: Endpoint },
  { wire, query, transport, reply }: Exchange,
) {
  if (!query) return;
  const ask = transport === 'udp' ? askUdp : askTcp;
  reply(withRd(await ask(resolver.host, resolver.port, withRd(wire, FLAG.RD)), query.flags & FLAG.RD));
}
