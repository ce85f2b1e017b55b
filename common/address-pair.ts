/** A host's IPv4 and IPv6 address. */
export interface AddressPair {
  4: string;
  6: string;
}

export const familyOf = (address: string): 4 | 6 => (address.includes(':') ? 6 : 4);

export const both = (pair: AddressPair): string[] => [pair[4], pair[6]];

/** A lab host's IPv4 and IPv6 addresses end in the same number, which tells it from the others on its network. */
export const hostNumber = (address: string): string => address.split(/[.:]/).at(-1) ?? '';
