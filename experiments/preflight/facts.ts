/** These facts come from the zone file alone. A cell keeps them as its variables. */
export type ZoneFacts = {
  serial: number;
  /** This is the lab's time, in seconds since 1970. */
  at: number;
  anchorTags: number[];
  /** The root delegates `tlds` names, and resolvers were asked for the DS of `asked` of them. */
  tlds: number;
  asked: number;
  firstExpiry: { covers: string; time: number };
  zonemd: 'absent' | 'verifies' | 'differs' | 'unknown';
  /** Each is a sentence about something in the zone or the anchors that is likely to fail a resolver. */
  faults: string[];
  /** The caches were filled from the zone of this serial, this many seconds before the switch. */
  previous?: { serial: number; age: number };
};
