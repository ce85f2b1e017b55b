export const LETTERS = [...'abcdefghijklm'];

/**
 * These are IPv4 and IPv6 as in the root zone of the study (April 2023), then every other address that a letter has
 * had since the letters got their names in 1995.
 * B's 2001:478:65::53 and F's 2001:500::1035 were announced, but never in the root zone.
 */
const REAL: Record<string, string[]> = {
  a: ['198.41.0.4', '2001:503:ba3e::2:30'],
  b: [
    '199.9.14.201',
    '2001:500:200::b',
    '170.247.170.2',
    '2801:1b8:10::b',
    '192.228.79.201',
    '2001:500:84::b',
    '128.9.0.107',
    '2001:478:65::53',
  ],
  c: ['192.33.4.12', '2001:500:2::c'],
  d: ['199.7.91.13', '2001:500:2d::d', '128.8.10.90'],
  e: ['192.203.230.10', '2001:500:a8::e'],
  f: ['192.5.5.241', '2001:500:2f::f', '39.13.229.241', '2001:500::1035'],
  g: ['192.112.36.4', '2001:500:12::d0d'],
  h: ['198.97.190.53', '2001:500:1::53', '128.63.2.53', '2001:500:1::803f:235'],
  i: ['192.36.148.17', '2001:7fe::53'],
  j: ['192.58.128.30', '2001:503:c27::2:30', '198.41.0.10'],
  k: ['193.0.14.129', '2001:7fd::1', '198.41.0.11'],
  l: ['199.7.83.42', '2001:500:9f::42', '2001:500:3::42', '198.32.64.12'],
  m: ['202.12.27.33', '2001:dc3::35', '198.32.65.12'],
};

/** Resolvers refuse special-purpose ranges, so these are ordinary addresses. They are for a sealed lab only. */
export const labAddresses = (host: number): [string, string] => [`185.49.142.${host}`, `2a04:b907::${host}`];

export type AddressKind = 'alternative' | 'real';

export const ROOT_ADDRESSES: Record<string, Record<AddressKind, string[]>> = Object.fromEntries(
  LETTERS.map((letter, index) => [
    letter,
    { real: REAL[letter] ?? [], alternative: labAddresses(101 + index) },
  ]),
);

/** Gives the IPv4 and the IPv6 address that zones and hints give a letter. */
export const publishedAddresses = (letter: string, kind: AddressKind): string[] =>
  ROOT_ADDRESSES[letter]?.[kind].slice(0, 2) ?? [];

export const HELPER_ADDRESSES: string[] = labAddresses(30);

/** A resolver that only forwards asks this address. systemd-resolved would not cache what a loopback one says. */
export const UPSTREAM_ADDRESS = '185.49.143.253';

/** These are the test queries, in the order that they are asked. Each name is the apex of a signed zone. */
export const CHECKS: { name: string; type: 'A' | 'AAAA'; answer: string }[] = [
  { name: 'example.', type: 'A', answer: labAddresses(42)[0] },
  { name: 'example2.', type: 'AAAA', answer: labAddresses(42)[1] },
];
