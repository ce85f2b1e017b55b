import { labAddresses } from '../../zones/addresses.ts';
import type { ZoneSet } from '../../zones/build.ts';
import type { ExtraZone } from '../../zones/changes.ts';
import { coveredType, formatRecords, parseLdnsOutput } from '../../zones/records.ts';
import { zonesOfCell } from '../run/root-lab.ts';
import type { Cell } from '../study/plan.ts';

/** The shortest refresh time that Knot DNS heeds. Nothing expires within a cell. */
export const TIMERS = { refresh: 2, retry: 2, expire: 3600 };

/** The two operators of `moving.`. Each gives an answer of its own, and the old one never stops. */
export const OPERATORS = {
  old: { addresses: labAddresses(61), answer: labAddresses(43)[0] },
  new: { addresses: labAddresses(62), answer: labAddresses(44)[0] },
};

export const [STEADY_ANSWER] = labAddresses(42);

const wildcard = (origin: string, data: string, ttl: number): ExtraZone => ({
  origin,
  ttl,
  records: [{ name: `*.${origin}`, type: 'A', data }],
});

function version(cell: Cell, ttl: number, serial: number, operator: keyof typeof OPERATORS) {
  const { addresses, answer } = OPERATORS[operator];
  return zonesOfCell(cell, {
    serial,
    timers: TIMERS,
    ttl: { soa: ttl, delegation: ttl, ds: ttl },
    zones: [
      { ...wildcard('steady.', STEADY_ANSWER, ttl), algorithm: 'ECDSAP256SHA256' },
      {
        ...wildcard('moving.', answer, ttl),
        signing: 'unsigned',
        servedBy: { host: operator, addresses },
        nameServers: [`${operator}.moving.`],
      },
    ],
  });
}

const rootText = ({ zones }: ZoneSet) => zones[0]?.text ?? '';

/** ECDSA gives new signatures each time, and those would change the fingerprint. */
function withSoaOf(zone: string, other: string): string {
  const part = (text: string, soa: boolean) =>
    parseLdnsOutput(text).filter((record) => (coveredType(record) === 'SOA') === soa);
  return formatRecords([...part(other, true), ...part(zone, false)]);
}

/** The zones at the start and at the end, and the root zone after each change, by its serial. */
export async function buildVersions(cell: Cell, ttl: number) {
  const first = await version(cell, ttl, 1, 'old');
  const second = await version(cell, ttl, 2, 'old');
  const last = await version(cell, ttl, 3, 'new');
  return { first, last, roots: { 2: withSoaOf(rootText(first), rootText(second)), 3: rootText(last) } };
}
