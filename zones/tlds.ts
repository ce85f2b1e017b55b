// With `tlds: all`, every TLD of the root has a zone. A wildcard in it stands for all that is registered there.

import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { groupBy, unique } from '../common/collections.ts';
import { digest, sha256 } from '../common/digest.ts';
import { encodeName, isUnder, topLevel } from '../common/dns-names.ts';
import { randomLabel, seededRandom } from '../common/random.ts';
import { labAddresses, ROOT_ADDRESSES } from './addresses.ts';
import { makeOnce } from './cache.ts';
import { keyTag } from './key-tag.ts';
import { type Key, type KeySpec, loadKeys } from './keys.ts';
import { soaRecord, type ZonePlan } from './plan.ts';
import { addressRecords, formatRecords, isAddress, type ZoneRecord } from './records.ts';
import type { Scheme } from './scheme.ts';
import type { RootSource } from './source.ts';

export interface Tlds {
  /** This is the same for the same zones, whatever their key. */
  id: string;
  /** The root had no TLDs of its own. */
  isMadeUp: boolean;
  origins: string[];
  /** These are all glue addresses. One server answers at all of them. */
  addresses: string[];
  zones: { origin: string; fileName: string; text: string }[];
}

/** A real TLD gives a delegation, after which a resolver stays away for about this long. So does the wildcard. */
const TTL = { wildcard: 86_400, dnskey: 86_400, negative: 900, madeUp: 172_800 };
/** Verifying these signatures is much of a resolver's work in a workload, and no other key makes that as cheap. */
const KEY: KeySpec = { role: 'ksk', algorithm: 'RSASHA256', bits: 1024, signs: true };
const MADE_UP = { tlds: 1400, servers: 4, unsignedEvery: 12 };

/** Makes up delegations in about the number of the real root's, for a root that has none. */
function makeUpDelegations(): ZoneRecord[] {
  const random = seededRandom(0);
  const labels = Array.from({ length: MADE_UP.tlds }, () => randomLabel(random, 3, 8));
  return unique(['com', 'net', 'org', ...labels]).flatMap((label, index) => {
    const own = { name: `${label}.`, ttl: TTL.madeUp };
    const servers = Array.from({ length: MADE_UP.servers }, (_, nth) => {
      const [data, host] = [`ns${nth}.nic.${label}.`, index * MADE_UP.servers + nth + 1];
      const addresses = [`185.50.${host >> 8}.${host & 255}`, `2a04:b908::${host.toString(16)}`];
      return [{ ...own, type: 'NS', data }, ...addressRecords(data, own.ttl, addresses)];
    });
    const isSigned = (index + 1) % MADE_UP.unsignedEvery > 0;
    return [...servers.flat(), ...(isSigned ? [{ ...own, type: 'DS', data: '' }] : [])];
  });
}

/** The real root servers also serve `arpa.`. In the lab that would count as root traffic, so such a TLD moves. */
function moveOffTheRoot(records: ZoneRecord[]): ZoneRecord[] {
  const ofLetters = new Set(Object.values(ROOT_ADDRESSES).flatMap(({ real }) => real));
  const isOfLetter = (one: ZoneRecord) => isAddress(one) && ofLetters.has(one.data);
  const letters = new Set(records.filter(isOfLetter).map(({ name }) => name));
  const isMoved = ({ name, type, data }: ZoneRecord) => type === 'NS' && name !== '.' && letters.has(data);
  const moved = [...groupBy(records.filter(isMoved), ({ name }) => name).values()].flatMap(([one]) => [
    { ...one, data: `ns.${one.name}` },
    ...addressRecords(`ns.${one.name}`, one.ttl, labAddresses(31)),
  ]);
  return [...records.filter((one) => !isMoved(one) && !isOfLetter(one)), ...moved];
}

function planTlds(records: ZoneRecord[]): ZonePlan[] {
  const rootNames = records.flatMap(({ name, type, data }) => (name === '.' && type === 'NS' ? data : []));
  const below = groupBy(
    records.filter(({ name }) => name !== '.'),
    ({ name }) => topLevel(name),
  );
  return [...below].flatMap(([origin, own]): ZonePlan[] => {
    const servers = own.filter(({ name, type }) => name === origin && type === 'NS');
    if (servers.length === 0) return [];
    const isSigned = own.some(({ name, type }) => name === origin && type === 'DS');
    // A resolver that looks up a name of its built-in hints must not get the wildcard's address.
    const rootParents = [...rootNames, 'a.root-servers.net.'].map((name) => name.replace(/^[^.]+\./, ''));
    const blockers = unique(rootParents.filter((name) => isUnder(name, origin)));
    return [
      {
        ...{ origin, servedBy: 'tlds', keys: isSigned ? [KEY] : [], denial: 'nsec3-opt-out', ds: isSigned },
        ttl: { dnskey: TTL.dnskey, delegation: TTL.wildcard, ds: TTL.wildcard },
        records: [
          soaRecord(origin, servers[0]?.data, TTL.negative),
          ...servers,
          ...own.filter(isAddress),
          ...addressRecords(`*.${origin}`, TTL.wildcard, labAddresses(42)),
          ...blockers.map((name) => ({ name, ttl: TTL.wildcard, type: 'TXT', data: '"unused"' })),
        ],
      },
    ];
  });
}

/** Computes a DS record by RFC 4509. Running ldns-key2ds for each TLD would take many seconds. */
function dsOf(origin: string, { dnskey }: Key): string {
  const [flags = 0, protocol = 0, algorithm = 0] = dnskey.split(' ', 3).map(Number);
  const data = [
    Buffer.from(encodeName(origin) ?? '', 'latin1'),
    Buffer.of(flags >> 8, flags & 255, protocol, algorithm),
    Buffer.from(dnskey.split(' ')[3] ?? '', 'base64'),
  ];
  return `${keyTag(dnskey)} ${algorithm} 2 ${sha256(Buffer.concat(data))}`;
}

/** Starting a process from Node.js for each of the zones would take several times as long as this loop. */
const SIGN_ALL = `while read -r index origin; do
  ldns-signzone -o "$origin" -i "$1" -e "$2" -n -t 0 -p -f "$index.signed" "$index" "$3" || exit
  mv "$index.signed" "$index"
done`;

/** One key signs all TLDs, once, for longer than any lab time. */
async function signTlds(plans: ZonePlan[], key: Key, decade: number, cacheDir: string) {
  const texts = plans.map(({ origin: name, records, ds }) =>
    formatRecords([...records, ...(ds ? [{ name, ttl: TTL.dnskey, type: 'DNSKEY', data: key.dnskey }] : [])]),
  );
  const dir = join(cacheDir, 'tlds', digest([texts, decade]));
  await makeOnce(dir, async (cwd) => {
    for (const [index, text] of texts.entries()) await writeFile(join(cwd, String(index)), text);
    const input = plans.map(({ origin, ds }, index) => (ds ? `${index} ${origin}\n` : '')).join('');
    const window = [`${decade - 1}0101`, `${decade + 35}0101`];
    await execa('sh', ['-c', SIGN_ALL, 'sh', ...window, key.path], { cwd, input });
  });
  const zones: Tlds['zones'] = [];
  for (const [index, { origin }] of plans.entries())
    zones.push({
      origin,
      fileName: `tld-${index}.zone`,
      text: await readFile(join(dir, `${index}`), 'utf8'),
    });
  return zones;
}

async function prepareTlds(source: RootSource, decade: number, cacheDir: string) {
  const delegates = source.records.some(({ name, type }) => type === 'NS' && name !== '.');
  const given = delegates ? moveOffTheRoot(source.records) : [...source.records, ...makeUpDelegations()];
  const [key] = (await loadKeys('tlds.', [KEY], cacheDir)) as [Key];
  const plans = planTlds(given);
  const signed = new Set(plans.flatMap(({ origin, ds }) => (ds ? origin : [])));
  const records = [
    ...given.filter(({ name, type }) => !(type === 'DS' && signed.has(name))),
    ...[...signed].map((name) => ({ name, ttl: 0, type: 'DS', data: dsOf(name, key) })),
  ];
  const tlds: Tlds = {
    id: digest(plans),
    isMadeUp: !delegates,
    origins: plans.map(({ origin }) => origin),
    addresses: unique(given.filter(isAddress).map(({ data }) => data)),
    zones: await signTlds(plans, key, decade, cacheDir),
  };
  return { records, plans, tlds };
}

/** All versions of a root have the same TLDs, so the last ones are kept. */
let last: { key: string; prepared: ReturnType<typeof prepareTlds> } | undefined;

/**
 * Gives the TLDs of a root, and the root with their DS records and the scheme's TTLs. A TLD that has to delegate
 * one of the lab's `own` zones joins those, and is signed as they are.
 */
export async function addTlds(
  source: RootSource,
  scheme: Scheme,
  own: ZonePlan[],
  { cacheDir, signedAt = Date.now() / 1000 }: { cacheDir: string; signedAt?: number },
) {
  const decade = Math.floor(new Date(signedAt * 1000).getUTCFullYear() / 10) * 10;
  const key = [source.id, decade, cacheDir].join();
  if (last?.key !== key) last = { key, prepared: prepareTlds(source, decade, cacheDir) };
  const { records, plans, tlds } = await last.prepared;
  const isOwn = (name: string) => own.some(({ origin }) => origin === name);
  const parents = plans
    .filter(({ origin }) => origin === scheme.parent || !isOwn(origin))
    .filter(({ origin }) => own.some((child) => isUnder(child.origin, origin)))
    .map((plan) => ({
      ...plan,
      records: plan.records.filter(({ name }) => name === plan.origin || !isOwn(name)),
    }));
  const below = [...own.filter(({ origin }) => !parents.some((one) => one.origin === origin)), ...parents];
  const withTtl = (record: ZoneRecord) =>
    record.name === '.' ? record : { ...record, ttl: scheme.ttl[record.type === 'DS' ? 'ds' : 'delegation'] };
  return {
    source: { ...source, records: records.map(withTtl) },
    below,
    tlds: {
      ...tlds,
      zones: tlds.zones.filter((zone) => !below.some(({ origin }) => origin === zone.origin)),
    },
  };
}
