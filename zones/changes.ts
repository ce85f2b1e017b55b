import type { Padding } from './padding.ts';
import type { ZoneRecord } from './records.ts';
import type { Algorithm } from './scheme-schema.ts';

export type Denial = 'nsec' | 'nsec3' | 'nsec3-opt-out';

/** Its name is absolute. Without a TTL it takes the zone's, or in the root that of a delegation. */
export type NewRecord = Omit<ZoneRecord, 'ttl'> & { ttl?: number };

/** A key has its zone's algorithm and size by default. */
export interface ZoneKey {
  role: 'ksk' | 'zsk';
  algorithm?: Algorithm;
  /** An RSA signature has one byte for every eight bits. */
  bits?: number;
  /** This is the key tag that an RSA key is made to have. */
  tag?: number;
  /** A key with padding is simulated: its records only have this algorithm's sizes. */
  padding?: Padding;
  /** By default it is only published. A KSK signs the DNSKEY set, a ZSK all the rest. */
  signs?: boolean;
  /** A key is published by default. */
  published?: boolean;
  /** It has the REVOKE flag of RFC 5011. */
  revoked?: boolean;
  /** Keys that differ only in this number are different keys. The default is 1. */
  generation?: number;
}

/** An edit changes the root's records. It first removes names with all below them, or single types of a name. */
export interface RootEdit {
  remove: { name: string; type?: string }[];
  /** They join the records that the root has of their name and type, and give those their TTL. */
  add: ZoneRecord[];
}

/** This is a name server other than the letters and the helper host. `labAddresses` has addresses for it. */
export interface OtherHost {
  host: string;
  addresses: string[];
}

/** It gets its SOA and NS records, and a delegation from the closest zone above it. */
export interface ExtraZone {
  origin: string;
  records?: NewRecord[];
  /** The default is `nsec`. `bogus` is `nsec` with bad signatures, as `ZonePlan` says. */
  signing?: Denial | 'unsigned' | 'bogus';
  /** By default the parent has a DS if the zone is signed. A `wrong` one matches no key. */
  ds?: boolean | 'wrong';
  /** The helper host serves the zone by default. */
  servedBy?: OtherHost;
  /**
   * The default is `ns.example.` for the helper host and `ns.<origin>` for another. A name inside the zone gets the
   * host's addresses, and glue. A name outside gets neither: that is a glueless delegation.
   */
  nameServers?: string[];
  /** This is the TTL of all records and negative answers. The default is 86400, and 900 for the SOA. */
  ttl?: number;
  /** The default is RSASHA256, with a KSK of 2048 bits and a ZSK of 1280. */
  algorithm?: Algorithm;
  /** This is the `generation` of its keys. */
  keys?: number;
  /** The parent's DS is for the keys of this earlier state of the zone. */
  dsOf?: ZoneKeys;
  /** These records are added after signing, such as signatures that only pad an answer. */
  afterSigning?: NewRecord[];
}

/** These settings decide which keys a zone has. */
export type ZoneKeys = Pick<ExtraZone, 'signing' | 'algorithm' | 'keys'>;

/** An experiment makes these changes to a scheme's zones. They are plain data, and part of a cell's identity. */
export interface ZoneChanges {
  /** These records go into the root, and replace those that it has of the same name and type. */
  records?: NewRecord[];
  /** A zone with the origin of a check domain replaces that domain. */
  zones?: ExtraZone[];
  /** Every TLD of the root has a zone. */
  tlds?: true;
  /** They have been changed this often, and their serials have grown by as much. */
  zoneChanges?: number;
  serial?: number;
  /** These are all of the root's keys, in place of the scheme's two. */
  rootKeys?: ZoneKey[];
  /** These are applied to the root in order, after `records`. */
  edits?: RootEdit[];
  /** The zones give each of these letters these addresses, in place of its usual ones. */
  addresses?: Record<string, string[]>;
  /** This is the serial of the zones that hold the root servers' names. The default is 1. */
  serverZoneSerial?: number;
  /** The root has a ZONEMD record (RFC 8976). */
  zonemd?: boolean;
  /** The zones are signed at this time, in seconds since 1970, and the signatures last as long as the real root's. */
  signedAt?: number;
}
