import type { Message, SectionCount } from '../capture/message.ts';

const OPCODES: Record<number, string> = { 1: 'IQUERY', 2: 'STATUS', 4: 'NOTIFY', 5: 'UPDATE', 6: 'DSO' };
// biome-ignore format: a table
const RCODES: Record<number, string> = {
  0: 'NOERROR', 1: 'FORMERR', 2: 'SERVFAIL', 3: 'NXDOMAIN', 4: 'NOTIMP', 5: 'REFUSED', 6: 'YXDOMAIN',
  7: 'YXRRSET', 8: 'NXRRSET', 9: 'NOTAUTH', 10: 'NOTZONE', 11: 'DSOTYPENI', 16: 'BADVERS', 23: 'BADCOOKIE',
};

export const rcodeName = (rcode: number): string => RCODES[rcode] ?? `RCODE${rcode}`;

function section(label: string, { records, signatures }: SectionCount): string {
  if (signatures > 0) return `,${label}=${records}/${signatures}`;
  return records > 0 ? `,${label}=${records}` : '';
}

/** Writes the question and what is notable about a message: `. NS (sz=1097,an=13/1,ar=26,udp=1232,DO)`. */
export function describeMessage(message: Message): string {
  const { edns, opcode, rcode, size, wire } = message;
  let notes = message.response ? `,sz=${size}` : '';
  if (opcode !== 0) notes += `,${OPCODES[opcode] ?? `OPCODE${opcode}`}`;
  if (rcode !== 0) notes += `,${rcodeName(rcode)}`;
  if (message.flags.tc) notes += ',TC';
  if (message.response && message.flags.ad) notes += ',AD';
  notes +=
    section('an', message.answer) + section('ns', message.authority) + section('ar', message.additional);
  if (edns) notes += `,udp=${edns.size}${edns.do ? ',DO' : ''}`;
  if (message.fragments > 1) notes += `,frags=${message.fragments}`;
  if (wire.length < size) notes += `,captured=${wire.length}`;
  if (message.malformed) notes += ',malformed';
  const question = `${message.name ?? '-'} ${message.type ?? '-'}`;
  return notes ? `${question} (${notes.slice(1)})` : question;
}

/** Gives an arrow such as `--4->` or `<-T6-`, which shows the direction, `T` for TCP, and the IP version. */
export function arrow({ transport, ip }: Message, outwards: boolean): string {
  const middle = `-${transport === 'tcp' ? 'T' : '-'}${ip}-`;
  return outwards ? `${middle}>` : `<${middle}`;
}
