import { unique } from '../../common/collections.ts';
import { CHECKS } from '../../zones/addresses.ts';
import type { ExtraZone } from '../../zones/changes.ts';
import type { Definition } from '../definition/definition.ts';
import { LIMITS, spellLimit } from '../definition/limits.ts';
import type { Location } from '../definition/location.ts';
import { readRecords } from '../definition/records.ts';
import { readName } from '../definition/values.ts';
import { type GivenZone, PADDED_ALGORITHM } from '../definition/zones.ts';
import { MOST_HOSTS, nthHost } from './hosts.ts';
import { padAnswers } from './padding.ts';

const DEFAULT_TTL = 86_400;

/** Lists the hosts that a definition's zones have at any time. */
function hostsOf({ zones, before = [], steps }: Definition): string[] {
  const all = [zones, ...[...before, ...steps].map((step) => ('zone' in step ? step.zone : undefined))];
  return unique(all.flatMap((given = {}) => Object.values(given).flatMap(({ host }) => host ?? [])));
}

export async function planZone(
  origin: string,
  { records: lines, host, pad, ...rest }: GivenZone,
  definition: Definition,
  location: Location,
): Promise<ExtraZone> {
  if (host && origin === CHECKS[0]?.name)
    location.addError(`${origin} names the helper host, and stays on it.`);
  const records = await readRecords(lines, { origin, ttl: rest.ttl ?? DEFAULT_TTL }, location.at('records'));
  const family = host ? definition.hosts?.[host]?.family : undefined;
  const servedBy = host ? nthHost(host, hostsOf(definition).indexOf(host), family) : undefined;
  const padded: Partial<ExtraZone> = pad
    ? { algorithm: PADDED_ALGORITHM, afterSigning: padAnswers(records, origin, pad, location.at('pad')) }
    : {};
  return { ...rest, ...padded, origin, servedBy, ...splitNameServers(origin, records, host) };
}

export async function planZones(definition: Definition, top: Location): Promise<ExtraZone[]> {
  const at = top.at('zones');
  const entries = Object.entries(definition.zones ?? {});
  if (entries.length > LIMITS.zones) return at.addError(`The limit is ${spellLimit('zones')} zones.`) ?? [];
  const hosts = hostsOf(definition);
  if (hosts.length > MOST_HOSTS) at.addError(`The limit is ${MOST_HOSTS} hosts.`);
  for (const name of Object.keys(definition.hosts ?? {}).filter((one) => !hosts.includes(one)))
    top.at('hosts', name).addError(`No zone has "host: ${name}".`);
  const zones: ExtraZone[] = [];
  for (const [key, given] of entries) {
    const [origin, location] = [readName(key), at.at(key)];
    if (!origin || /[*/]/.test(origin)) location.addError(`${JSON.stringify(key)} is no name for a zone.`);
    else if (origin === '.') location.addError('The root is not one of "zones". Change it under "root".');
    else if (zones.some((zone) => zone.origin === origin)) location.addError(`${origin} is given twice.`);
    else zones.push(await planZone(origin, given, definition, location));
  }
  return zones;
}

/** A zone's own NS records take the place of the lab's. `example.` keeps the name of the helper host. */
function splitNameServers(origin: string, all: NonNullable<ExtraZone['records']>, host?: string) {
  const own = all.filter(({ name, type }) => name === origin && type === 'NS');
  const records = all.filter((record) => !own.includes(record));
  const kept = !host && origin === CHECKS[0]?.name ? [`ns.${origin}`] : [];
  const names = [...new Set([...kept, ...own.map(({ data }) => data)])];
  return { records, nameServers: own.length > 0 ? names : undefined };
}
