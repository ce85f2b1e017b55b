import type { Padding } from './padding.ts';
import type { ZoneRecord } from './records.ts';
import type { Algorithm } from './scheme-schema.ts';

export type Denial = 'nsec' | 'nsec3' | 'nsec3-opt-out';

/** Its name is absolute. Without a TTL it takes the zone's, or in the root that of a delegation. */
export type NewRecord = Omit<ZoneRecord, 'ttl'> & { ttl?: number };

/** One of a zone's keys. By default it has the zone's algorithm and size. */
export interface ZoneKey {
  role: 'ksk' | 'zsk';
  algorithm?: Algorithm;
  /** An RSA signature has one byte for every eight bits. */
  bits?: number;
  /** The key tag that an RSA key is made to have. */
  tag?: number;
  /** A simulated key, whose records only have this algorithm's sizes. */
  padding?: Padding;
  /** By default it is only published. A KSK signs the DNSKEY set, a ZSK all the rest. */
  signs?: boolean;
  /** A key is published by default. */
  published?: boolean;
  /** It has the REVOKE flag of RFC 5011. */
  revoked?: boolean;
}

/** One change to the root's records. `remove` comes first: a name with all that is below it, or one of its types. */
export interface RootEdit {
  remove: { name: string; type?: string }[];
  /** They join the records that the root has of their name and type, and give those their TTL. */
  add: ZoneRecord[];
}

/** A name server other than the letters and the helper host. `labAddresses` has addresses for it. */
export interface OtherHost {
  host: string;
  addresses: string[];
}

/** It gets its SOA and NS records, and a delegation from the closest zone above it. */
export interface ExtraZone {
  origin: string;
  records?: NewRecord[];
  /** `nsec` by default. `bogus` is `nsec` with the signatures over `records`, `nameServers` and delegations spoilt. */
  signing?: Denial | 'unsigned' | 'bogus';
  /** By default the parent has a DS if the zone is signed. A `wrong` one matches no key. */
  ds?: boolean | 'wrong';
  /** The helper host by default. */
  servedBy?: OtherHost;
  /**
   * By default `ns.example.` for the helper host and `ns.<origin>` for another. A name inside the zone gets
   * the host's addresses, and glue. A name outside gets neither: that is a glueless delegation.
   */
  nameServers?: string[];
  /** Of all its records and its negative answers. By default 86400, and 900 for the SOA. */
  ttl?: number;
  /** By default RSASHA256, with a KSK of 2048 bits and a ZSK of 1280. */
  algorithm?: Algorithm;
  /** Added as they are after signing, such as signatures that only pad an answer. */
  afterSigning?: NewRecord[];
}

/** What an experiment changes in a scheme's zones. Plain data, so it can be part of a cell's identity. */
export interface ZoneChanges {
  /** For the root. They replace the records that it has of the same name and type. */
  records?: NewRecord[];
  /** One with the origin of a check domain replaces it. */
  zones?: ExtraZone[];
  serial?: number;
  /** These are all of the root's keys, in place of the scheme's two. */
  rootKeys?: ZoneKey[];
  /** These are applied to the root in order, after `records`. */
  edits?: RootEdit[];
  /** By letter, the addresses that the zones give it in place of its usual ones. */
  addresses?: Record<string, string[]>;
  /** Of the zones that hold the root servers' names. Default 1. */
  serverZoneSerial?: number;
  /** The root has a ZONEMD record (RFC 8976). */
  zonemd?: boolean;
  /** The zones are signed at this time, in seconds since 1970, and the signatures last as long as the real root's. */
  signedAt?: number;
}
