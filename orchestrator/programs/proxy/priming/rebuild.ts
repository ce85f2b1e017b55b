import {
  DNSSEC_OK,
  encode,
  FLAG,
  type Message,
  type Name,
  nameKey,
  optRecord,
  TYPE,
  type WireRecord,
} from '../../dns/message.ts';
import type { Rules } from './rules.ts';

/** These records go into the response together or not at all. */
type Unit = WireRecord[];

const TCP_LIMIT = 65535;
const PLAIN_LIMIT = 512;
const TYPES = { both: [TYPE.A, TYPE.AAAA], ipv4: [TYPE.A], ipv6: [TYPE.AAAA] };

const covers = (record: WireRecord, type: number) =>
  record.type === TYPE.RRSIG && (record.data[0] as Buffer).readUInt16BE(0) === type;

function shuffled<T>(items: T[], random: () => number): T[] {
  const ranked = items.map((item) => ({ item, rank: random() }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}

function addressUnits(names: Name[], additional: WireRecord[], rules: Rules, ip: 4 | 6): Unit[] {
  const types = TYPES[rules.families];
  const owned = names.slice(0, rules['max-names']).map((name) => {
    const key = nameKey(name);
    return additional.filter((record) => nameKey(record.name) === key);
  });
  const unitsOf = (records: WireRecord[], wanted: number[]): Unit[] => {
    const placement = rules['address-signatures'];
    const signatures = (type: number) => records.filter((record) => covers(record, type));
    const rrsets = wanted.flatMap((type) => {
      const rrset = records.filter((record) => record.type === type);
      const units = rules['split-rrsets'] ? rrset.map((record) => [record]) : [rrset];
      if (placement === 'with-rrset') units.at(-1)?.push(...signatures(type));
      return units;
    });
    return [...rrsets, ...(placement === 'after-name' ? wanted.map(signatures) : [])];
  };
  if (rules['address-order'] === 'by-name') return owned.flatMap((records) => unitsOf(records, types));
  const ownFirst = ip === 4 ? types : [...types].reverse();
  return ownFirst.flatMap((type) => owned.flatMap((records) => unitsOf(records, [type])));
}

/** Answers a priming query by the rules, with the records of a real server's complete and signed answer. */
export function rebuild(
  query: Message,
  complete: Message,
  rules: Rules,
  path: { ip: 4 | 6; transport: 'udp' | 'tcp' },
  random = Math.random,
): Buffer {
  const opt = query.additional.find(({ type }) => type === TYPE.OPT);
  const dnssecOk = Boolean(opt && opt.ttl & DNSSEC_OK);
  const ownLimit = (path.ip === 4 && rules['udp-limit-ipv4']) || rules['udp-limit'];
  const udpLimit = Math.min(ownLimit, Math.max(PLAIN_LIMIT, opt?.klass ?? 0));
  const room = (path.transport === 'tcp' ? TCP_LIMIT : udpLimit) - (rules['reach-limit'] ? 0 : 1);
  const wanted = (record: WireRecord) => dnssecOk || record.type !== TYPE.RRSIG;

  const inOrder = complete.answer.filter(({ type }) => type === TYPE.NS);
  const ns = rules['shuffle-ns'] ? shuffled(inOrder, random) : inOrder;
  const signature = complete.answer.filter((record) => wanted(record) && covers(record, TYPE.NS));
  const names = ns.map(({ data }) => data[1] as Name);
  const addresses = addressUnits(names, complete.additional.filter(wanted), rules, path.ip);

  const flags = FLAG.QR | (complete.flags & FLAG.AA) | (query.flags & FLAG.RD);
  const empty: Message = { ...query, flags, answer: [], authority: [], additional: [] };
  const edns = opt ? [optRecord(ownLimit, dnssecOk)] : [];
  const toWire = (message: Message) => encode({ ...message, additional: [...message.additional, ...edns] });
  let response = empty;
  const add = (section: 'answer' | 'additional', unit: Unit): boolean => {
    const longer = { ...response, [section]: [...response[section], ...unit] };
    const fits = toWire(longer).length <= room;
    if (fits) response = longer;
    return fits;
  };

  const signatureFirst = rules['ns-signature'] === 'before-addresses';
  const begun = add('answer', ns) && (!signatureFirst || add('answer', signature));
  // Trying all at once first spares most answers an encoding for each unit.
  const allAddresses =
    begun && (add('additional', addresses.flat()) || addresses.every((unit) => add('additional', unit)));
  const wholeAnswer = begun && (signatureFirst || add('answer', signature));
  if (wholeAnswer && (allAddresses || rules.tc === 'answer-incomplete')) return toWire(response);
  return toWire({ ...(rules['empty-if-tc'] ? empty : response), flags: flags | FLAG.TC });
}
