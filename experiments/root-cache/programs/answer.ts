import dnsPacket, { type Answer, type OptAnswer, type Packet } from 'dns-packet';
import type { RootData, Sections } from './root-data.ts';

const EDNS_SIZE = 1232;
const DNSSEC_TYPES = new Set(['DS', 'NSEC', 'RRSIG']);

const optOf = ({ additionals }: Packet) => additionals?.find((record) => record.type === 'OPT');
const wantsDnssec = (query: Packet) => optOf(query)?.flag_do === true;
const opt = (dnssec: boolean) =>
  ({
    type: 'OPT',
    name: '.',
    udpPayloadSize: EDNS_SIZE,
    flags: dnssec ? dnsPacket.DNSSEC_OK : 0,
  }) as OptAnswer;

function respond(
  query: Packet,
  { answers = [], authorities = [], additionals = [] }: Sections,
  udp: boolean,
) {
  const dnssec = wantsDnssec(query);
  const offered = optOf(query)?.udpPayloadSize;
  const edns: Answer[] = offered === undefined ? [] : [opt(dnssec)];
  const flags =
    ((query.flags ?? 0) & dnsPacket.RECURSION_DESIRED) |
    (answers.length > 0 ? dnsPacket.AUTHORITATIVE_ANSWER : 0);
  const head = { type: 'response', id: query.id, questions: query.questions } as const;
  const whole = dnsPacket.encode({
    ...head,
    flags,
    answers: answers.filter(({ type }) => dnssec || type !== 'RRSIG'),
    authorities: authorities.filter(({ type }) => dnssec || !DNSSEC_TYPES.has(type)),
    additionals: [...additionals, ...edns],
  });
  if (!udp || whole.length <= Math.max(512, Math.min(offered ?? 0, EDNS_SIZE))) return whole;
  return dnsPacket.encode({ ...head, flags: flags | dnsPacket.TRUNCATED_RESPONSE, additionals: edns });
}

export interface AnswerOptions {
  udp: boolean;
  askRoot(query: Buffer): Promise<Buffer>;
  /** The root's servers also answer for these zones below it. A referral would be the wrong answer there. */
  passedOn: string[];
}

/** Steps 2 to 6 of the draft's section 4. */
export async function answer(
  wire: Buffer,
  data: RootData,
  { udp, askRoot, passedOn }: AnswerOptions,
): Promise<Buffer> {
  const query = dnsPacket.decode(wire);
  const { name = '.', type = 'NS' } = query.questions?.[0] ?? {};
  const dotted = `.${name.toLowerCase()}.`;
  const isOwnDs = type === 'DS' && !name.includes('.');
  if (name === '.' || (!isOwnDs && passedOn.some((zone) => dotted.endsWith(`.${zone}`))))
    return askRoot(wire);

  const known = data.find(name, type);
  if (known) return respond(query, known, udp);

  const { flushes } = data;
  const asked = askRoot(wire);
  const signed = wantsDnssec(query)
    ? asked
    : askRoot(dnsPacket.encode({ ...query, additionals: [opt(true)] }));
  const [response, withSignatures] = await Promise.all([asked, signed]);
  const truncated = withSignatures.readUInt16BE(2) & dnsPacket.TRUNCATED_RESPONSE;
  if (!truncated && flushes === data.flushes) data.offer(name, dnsPacket.decode(withSignatures));
  return response;
}
