import { isIP, isIPv4 } from 'node:net';

export const LOOPBACK = '127.0.0.1';
export const WILDCARD = '0.0.0.0';

/** This address of no network in particular meets the rules that a config has for everyone else. */
const OUTSIDER = '203.0.113.77';

export interface Socket {
  address: string;
  port: number;
}

const toNumber = (address: string) =>
  [0, 1, 2, 3].reduce((sum, index) => sum * 256 + Number(address.split('.')[index] ?? 0), 0);

const toAddress = (number: number) => [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');

/** Reads an IPv4 address or prefix. BIND also takes short ones, such as `10/8`. */
export function parsePrefix(text: string): { first: number; size: number } | undefined {
  const [, address, length = '32'] =
    /^(\d+(?:\.\d+){3}|\d+(?:\.\d+){0,2}(?=\/))(?:\/(\d+))?$/.exec(text) ?? [];
  if (address === undefined || Number(length) > 32) return undefined;
  const size = 2 ** (32 - Number(length));
  return { first: toNumber(address) - (toNumber(address) % size), size };
}

export function isInPrefix(address: string, text: string): boolean {
  const { first = 0, size = 0 } = parsePrefix(text) ?? {};
  return toNumber(address) >= first && toNumber(address) < first + size;
}

/** Gives the first and the last host of each IPv4 prefix among these words. */
export const hostsIn = (words: string[]): string[] =>
  words
    .flatMap((word) => parsePrefix(word) ?? [])
    .flatMap(({ first, size }) => (size > 2 ? [first + 1, first + size - 2] : [first]))
    .map(toAddress)
    .filter((address) => !isInPrefix(address, '0/8') && !isInPrefix(address, '224/3'));

/** Gives the addresses that a client may try, when access rules hold these words. */
export const clientsFor = (words: string[]): string[] => [
  ...new Set([LOOPBACK, ...hostsIn(words), OUTSIDER]),
];

/** Finds a client that the rules allow. The rule with the longest prefix decides. */
export function findAllowedClient(rules: { prefix: string; allows: boolean }[]): string | undefined {
  const sizeOf = (prefix: string) => parsePrefix(prefix)?.size ?? 0;
  const ordered = rules.toReversed().sort((a, b) => sizeOf(a.prefix) - sizeOf(b.prefix));
  return clientsFor(rules.map(({ prefix }) => prefix)).find(
    (client) => ordered.find(({ prefix }) => isInPrefix(client, prefix))?.allows,
  );
}

/** Reads `ADDRESS`, `ADDRESS@PORT`, `IPV4:PORT` or `[IPV6]:PORT`. */
export function parseSocket(text: string, port: number): Socket {
  if (isIP(text)) return { address: text, port };
  const [, address = text, own] = /^\[?(.*?)\]?(?:[@:](\d+))?$/.exec(text) ?? [];
  return { address, port: own ? Number(own) : port };
}

/** The lab's client speaks plain DNS over IPv4, so it cannot use the ports of TLS and HTTPS. */
export const findPlainSocket = (sockets: Socket[]): Socket | undefined =>
  sockets.find(({ address, port }) => isIPv4(address) && port !== 853 && port !== 443);
