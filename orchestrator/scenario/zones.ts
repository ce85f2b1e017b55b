import { CHECKS } from '../../zones/addresses.ts';
import type { ExtraZone } from '../../zones/changes.ts';
import type { Definition } from '../definition/definition.ts';
import { LIMITS, spellLimit } from '../definition/limits.ts';
import type { Location } from '../definition/location.ts';
import { readRecords } from '../definition/records.ts';
import { readName } from '../definition/values.ts';
import { PADDED_ALGORITHM } from '../definition/zones.ts';
import { MOST_HOSTS, nthHost } from './hosts.ts';
import { padAnswers } from './padding.ts';

const DEFAULT_TTL = 86_400;

export async function planZones(
  { zones: given = {}, hosts: settings = {} }: Definition,
  top: Location,
): Promise<ExtraZone[]> {
  const at = top.at('zones');
  const entries = Object.entries(given);
  if (entries.length > LIMITS.zones) return at.addError(`The limit is ${spellLimit('zones')} zones.`) ?? [];
  const hosts = [...new Set(entries.flatMap(([, { host }]) => host ?? []))];
  if (hosts.length > MOST_HOSTS) at.addError(`The limit is ${MOST_HOSTS} hosts.`);
  for (const name of Object.keys(settings).filter((one) => !hosts.includes(one)))
    top.at('hosts', name).addError(`No zone has "host: ${name}".`);
  const zones: ExtraZone[] = [];
  for (const [key, { records: lines, host, pad, ...rest }] of entries) {
    const [origin, location] = [readName(key), at.at(key)];
    if (!origin || /[*/]/.test(origin)) location.addError(`${JSON.stringify(key)} is no name for a zone.`);
    else if (origin === '.') location.addError('The root is not one of "zones". Change it under "root".');
    else if (zones.some((zone) => zone.origin === origin)) location.addError(`${origin} is given twice.`);
    else if (host && origin === CHECKS[0]?.name)
      location.addError(`${origin} names the helper host, and stays on it.`);
    else {
      const records = await readRecords(
        lines,
        { origin, ttl: rest.ttl ?? DEFAULT_TTL },
        location.at('records'),
      );
      if (rest.signing === 'bogus' && records.length === 0)
        location.addError('A bogus zone needs records to spoil.');
      const servedBy = host ? nthHost(host, hosts.indexOf(host), settings[host]?.family) : undefined;
      const padded: Partial<ExtraZone> = pad
        ? { algorithm: PADDED_ALGORITHM, afterSigning: padAnswers(records, origin, pad, location.at('pad')) }
        : {};
      zones.push({ ...rest, ...padded, origin, servedBy, ...splitNameServers(origin, records, host) });
    }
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
