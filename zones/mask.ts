import type { ZoneSet } from './build.ts';

/** Keeps of each record what does not depend on a key or a date. A signature's size shapes a run, so it stays. */
const MASKS: Record<string, (fields: string[]) => unknown[]> = {
  RRSIG: (fields) => [...fields.slice(0, 4), fields[7], fields[8]?.length],
  DNSKEY: (fields) => fields.slice(0, 3),
  DS: (fields) => fields.slice(1, 3),
  ZONEMD: (fields) => fields.slice(0, 3),
};

/** Records of one name and type come in the order of their keys, so the lines are sorted. */
const maskZone = (text: string) =>
  text
    .replace(
      /\tIN\t(RRSIG|DNSKEY|DS|ZONEMD)\t(.*)/g,
      (_, type: string, data: string) => `\tIN\t${type}\t${MASKS[type]?.(data.split(' ')).join(' ')}`,
    )
    .split('\n')
    .sort()
    .join('\n');

const masked = new WeakMap<ZoneSet, ZoneSet>();

/** Gives the same zones on every machine and on every day. No server could load them. */
export function maskKeys(set: ZoneSet): ZoneSet {
  const rootKeys = set.rootKeys.map(({ ds, dnskey }, index) => ({
    ds: ds.replace(/DS \d+ (\d+ \d+) \w+/, `DS ${index} $1 00`),
    dnskey: dnskey.replace(/(DNSKEY \d+ \d+ \d+) .*/, `$1 ${Buffer.from([index]).toString('base64')}`),
  }));
  const result = masked.get(set) ?? {
    ...{ hints: set.hints, rootKeys, trustAnchor: rootKeys[0] as ZoneSet['trustAnchor'] },
    zones: set.zones.map((zone) => ({ ...zone, text: maskZone(zone.text) })),
    tlds: set.tlds && { ...set.tlds, zones: [{ origin: '', fileName: 'tlds', text: set.tlds.id }] },
  };
  masked.set(set, result);
  return result;
}
