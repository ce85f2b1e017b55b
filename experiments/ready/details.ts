import type { CellRecord } from '../../analysis/results/cell.ts';

export const TITLE = "Is this resolver ready for the root's changes?";

export const CHANGES = {
  today: 'KSK-2017 and KSK-2024 are published, and KSK-2024 signs',
  revocation: 'KSK-2017 is revoked on 2027-01-11, and then removed',
  algorithm: 'the root rolls to ECDSA',
  renumbering: 'the letters move, and their old addresses go dark',
  renaming: 'the root servers are named by a scheme of RSSAC028',
};

export type Change = keyof typeof CHANGES;

export const CHANGE_NAMES = Object.keys(CHANGES) as Change[];

/** These have dates, so they always count for the exit code. */
export const SCHEDULED: Change[] = ['today', 'revocation'];

export const KEY_CHANGES: Change[] = [...SCHEDULED, 'algorithm'];

/** The case that runs a change again with the advice for it. */
export const adviceCase = (change: Change): string => `${change}-advice`;

/** `cell.json` holds these facts about the config. None of them quotes its files. */
export interface ReadyDetails {
  /** This names the config, and the build that ran it. */
  subject: string;
  /** These say where the real KSKs were found. */
  keys: string[];
  /** These say how the lab departed from the config. */
  notes: string[];
  /** The cell tested nothing, for this reason. */
  skipped?: string;
  /** The lab could not test these parts of the config. */
  untested: string[];
  /** The cell ran with these edits. */
  advice?: string[];
}

export const readyDetails = ({ details }: CellRecord) => details?.ready as ReadyDetails | undefined;
