import { groupsOf } from '../../common/collections.ts';
import { LETTERS } from '../../zones/addresses.ts';
import type { ExtraZone, RootEdit } from '../../zones/changes.ts';
import type { Location } from '../definition/location.ts';

/** A revision is the content of the root's zones, from one change to the next. Each holds the changes of those before it. */
export interface RootRevision {
  edits: RootEdit[];
  /** These three hold the names of keys. */
  publish: string[];
  sign: string[];
  revoke: string[];
  zonemd?: boolean;
  /** These take the place of the definition's zones, which have been changed this often. */
  zones?: ExtraZone[];
  zoneChanges?: number;
  /** Each letter has been given new addresses this often. */
  renumbered: Record<string, number>;
  /** The change that made it stands here. */
  location?: Location;
}

/** A version is a revision as it was signed at one lab time. Its number is what the serial has grown by. */
export interface Version {
  revision: number;
  signedAt: number;
}

/** Each letter serves the version of this number. */
export type Served = Record<string, number>;

/** Signatures last 13 days, so those that are served outlast the root's longest TTL, which is 6 days. */
const OLDEST_SIGNATURES = 5 * 86_400;

const FIRST: RootRevision = {
  edits: [],
  publish: ['ksk', 'zsk'],
  sign: ['ksk', 'zsk'],
  revoke: [],
  renumbered: {},
};

/** The history holds the revisions of the root that a case goes through, and which letter serves which when. */
export class RootHistory {
  readonly revisions: RootRevision[] = [FIRST];
  readonly versions: Version[];
  readonly frozen = new Set<string>();
  /** There is a state for the start, and one after each step that may change it. */
  readonly states: Served[] = [];
  /** In each state this version is the newest, whether or not a letter serves it. */
  readonly newestAt: number[] = [];
  /** Each letter would serve this if it were not frozen. */
  readonly #due: Served = Object.fromEntries(LETTERS.map((letter) => [letter, 0]));

  /** The lab has the keys to sign the root anew. */
  readonly #canSign: boolean;

  constructor(start: number, canSign = true) {
    this.#canSign = canSign;
    this.versions = [{ revision: 0, signedAt: start }];
  }

  get newest(): RootRevision {
    return this.revisions.at(-1) ?? FIRST;
  }

  /** Tells when the oldest of the versions that are due was signed. */
  get signedAt(): number {
    return Math.min(...Object.values(this.#due).map((number) => this.version(number).signedAt));
  }

  version(number = 0): Version {
    return this.versions[number] as Version;
  }

  publish(change: Partial<RootRevision>, signedAt: number, letters = LETTERS): void {
    const revision = this.revisions.push({ ...this.newest, ...change }) - 1;
    this.#addVersion({ revision, signedAt }, letters);
  }

  /** Signs what is due anew if it would be too old at `time`, and then gives the state that results. */
  signBefore(now: number, time: number, oldest = OLDEST_SIGNATURES): number | undefined {
    if (!this.#canSign || time - this.signedAt <= oldest) return undefined;
    // Signatures from before a short jump are valid on both sides of it.
    const signedAt = time - now <= oldest ? now : time;
    for (const letters of groupsOf(LETTERS, (letter) => this.#due[letter]))
      this.#addVersion({ ...this.version(this.#due[letters[0]]), signedAt }, letters);
    return this.settle();
  }

  #addVersion(version: Version, letters: string[]): void {
    const number = this.versions.push(version) - 1;
    for (const letter of letters) this.#due[letter] = number;
  }

  /** Has the letters that are not frozen catch up, and gives the number of the state that results. */
  settle(): number {
    const kept = Object.entries(this.states.at(-1) ?? {}).filter(([letter]) => this.frozen.has(letter));
    this.newestAt.push(this.versions.length - 1);
    return this.states.push({ ...this.#due, ...Object.fromEntries(kept) }) - 1;
  }

  /** Letters that always serve the same version can share servers. */
  groups(): string[][] {
    return groupsOf(LETTERS, (letter) => this.states.map((served) => served[letter]));
  }
}
