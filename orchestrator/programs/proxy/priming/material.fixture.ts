import packet from 'dns-packet';
import { letterRecords } from '../../../../zones/plan.ts';

const signature = (name, typeCovered) => ({
  name,
  type: 'RRSIG',
  ttl: 518400,
  data: {
    typeCovered,
    algorithm: 8,
    labels: 0,
    originalTTL: 1,
    expiration: 2,
    inception: 1,
    keyTag: 1,
    signersName: '.',
    signature: Buffer.alloc(256, 7),
  },
});

/** All that a real server knows about a scheme's root servers, with dummy signatures of the real size. */
export function completeAnswer(scheme) {
  const records = letterRecords('.', scheme, 'alternative', 518400);
  const addresses = records.filter(({ type }) => type !== 'NS');
  const rrsets = new Map(addresses.map((record) => [record.name + record.type, record]));
  const signatures =
    scheme.zone === '.' ? [...rrsets.values()].map(({ name, type }) => signature(name, type)) : [];
  return packet.encode({
    type: 'response',
    flags: packet.AUTHORITATIVE_ANSWER,
    questions: [{ name: '.', type: 'NS' }],
    answers: [...records.filter(({ type }) => type === 'NS'), signature('.', 'NS')],
    additionals: [...addresses, ...signatures],
  });
}

export const query = ({
  name = '.',
  type = 'NS',
  size = 0,
  dnssec = false,
  id = 7,
  flags = 0,
  ednsVersion = 0,
} = {}) =>
  packet.encode({
    id,
    flags,
    questions: [{ name, type }],
    additionals: size
      ? [{ name: '.', type: 'OPT', udpPayloadSize: size, ednsVersion, flags: dnssec ? packet.DNSSEC_OK : 0 }]
      : [],
  });
