import { isIP, SocketAddress } from 'node:net';
import { z } from 'zod';
import { ROOT_ADDRESSES } from '../../zones/addresses.ts';
import { addressRecords, formatRecords, isAddress } from '../../zones/records.ts';
import { Location } from './location.ts';
import { readRecords } from './records.ts';

const TTL = 3_600_000;

export const hintsSchema = z
  .string('expected the name of a file, or its text')
  .min(1, 'must not be empty')
  .describe("The resolvers' hints: a file, or its text");

/** Mistakes in a hints file are reported with its own name and lines. */
function locationInFile(path: string, { source }: Location): Location {
  const locate = ([, line]: PropertyKey[]) => `${path}:${Number(line ?? 0) + 1}`;
  return new Location({ ...source, lines: [], locate }, ['hints-file']);
}

/** Turns a list of addresses, as djbdns keeps its hints, into records. Gives nothing for any other text. */
function recordsOfList(text: string): string | undefined {
  const words = text.replace(/[#;].*/g, '').match(/\S+/g) ?? [];
  if (words.length === 0 || !words.every((word) => isIP(word))) return undefined;
  const nameOf = (address: string, index: number) =>
    `${Object.entries(ROOT_ADDRESSES).find(([, { real }]) => real.includes(address))?.[0] ?? `hint-${index + 1}`}.root-servers.net.`;
  const addresses = words
    .map(spellAddress)
    .flatMap((address, index) => addressRecords(nameOf(address, index), TTL, [address]));
  const names = [...new Set(addresses.map(({ name }) => name))];
  return formatRecords([...names.map((data) => ({ name: '.', ttl: TTL, type: 'NS', data })), ...addresses]);
}

/** Checks hints, and gives their records as they were written, since a resolver may care for their order. */
export async function readHints(given: string, text: string, location: Location): Promise<string> {
  const listed = recordsOfList(text);
  if (listed) return listed;
  const options = { origin: '.', ttl: TTL };
  const records = await (given.includes('\n')
    ? readRecords(text, options, location)
    : readRecords(text.split('\n'), options, locationInFile(given, location)));
  const names = records.filter(({ name, type }) => name === '.' && type === 'NS').map(({ data }) => data);
  const isRead = records.length > 0 || !/^\s*[^\s;$]/m.test(text);
  if (isRead && !records.some((record) => isAddress(record) && names.includes(record.name)))
    location.addError('The hints need an NS record for the root, and an address for its name.');
  return text.replace(/\n?$/, '\n');
}

const spellAddress = (given: string) =>
  new SocketAddress({ address: given, family: isIP(given) === 6 ? 'ipv6' : 'ipv4' }).address;

/** Gives the addresses in the text of some hints, as captures spell them. */
export const addressesInHints = (text: string): string[] =>
  text
    .replace(/;.*/g, '')
    .split(/\s+/)
    .filter((word) => isIP(word))
    .map(spellAddress);
