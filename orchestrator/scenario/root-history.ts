import { groupsOf } from '../../common/collections.ts';
import { LETTERS } from '../../zones/addresses.ts';
import type { RootEdit } from '../../zones/changes.ts';
import type { Place } from './place.ts';

/** The content of the root's zones, from one change to the next. Each holds the changes of those before it. */
export interface Edition {
  edits: RootEdit[];
  /** Keys, by name. */
  publish: string[];
  sign: string[];
  revoke: string[];
  zonemd?: boolean;
  /** How often each letter has been given new addresses. */
  renumbered: Record<string, number>;
  /** Of the change that made it. */
  place?: Place;
}

/** An edition as it was signed at one lab time. Its number is what the serial has grown by. */
export interface Version {
  edition: number;
  signedAt: number;
}

/** The number of a version, by letter. */
export type Served = Record<string, number>;

const FIRST: Edition = {
  edits: [],
  publish: ['ksk', 'zsk'],
  sign: ['ksk', 'zsk'],
  revoke: [],
  renumbered: {},
};

/** The editions of the root that a case goes through, and which letter serves which when. */
export class RootHistory {
  readonly editions: Edition[] = [FIRST];
  readonly versions: Version[];
  readonly frozen = new Set<string>();
  /** At the start, and after each step that may change it. */
  readonly states: Served[] = [];
  /** For each state, the newest version there is, whether or not a letter serves it. */
  readonly newestAt: number[] = [];
  /** What each letter would serve if it were not frozen. */
  readonly #due: Served = Object.fromEntries(LETTERS.map((letter) => [letter, 0]));

  constructor(start: number) {
    this.versions = [{ edition: 0, signedAt: start }];
  }

  get newest(): Edition {
    return this.editions.at(-1) ?? FIRST;
  }

  /** When the oldest of the versions that are due was signed. */
  get signedAt(): number {
    return Math.min(...Object.values(this.#due).map((number) => this.version(number).signedAt));
  }

  version(number = 0): Version {
    return this.versions[number] as Version;
  }

  publish(change: Partial<Edition>, signedAt: number, letters = LETTERS): void {
    const edition = this.editions.push({ ...this.newest, ...change }) - 1;
    this.#addVersion({ edition, signedAt }, letters);
  }

  /** Signs what is due anew. */
  sign(signedAt: number): void {
    for (const letters of groupsOf(LETTERS, (letter) => this.#due[letter]))
      this.#addVersion({ ...this.version(this.#due[letters[0]]), signedAt }, letters);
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
