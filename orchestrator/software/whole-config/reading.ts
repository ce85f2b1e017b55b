import type { Build } from '../build.ts';
import type { Socket } from './addresses.ts';
import type { ConfigFiles, Place } from './files.ts';

/** An edit adds a line before its place, replaces some text in that line, or replaces or deletes the whole file. */
export type Edit = Place &
  ({ add: string } | { replace: string; by: string } | { content: string } | { delete: true });

/** An entrance is a way for the client to reach the resolver, or one of its views. */
export interface Entrance {
  view?: string;
  client: string;
  socket: Socket;
}

/** A reading is what the lab must know to fit itself to a config. The program alone decides what the config means. */
export interface Reading {
  args: string[];
  workingDir: string;
  /** It listens on these addresses or sends from them. Words that are no addresses are passed over. */
  addresses: string[];
  entrances: Entrance[];
  /** It may change to these users and groups. */
  accounts?: string[];
  /** The lab adds these files, by their paths. */
  added?: Record<string, string>;
  /** The lab makes these edits in every run. None adds or removes a line. */
  labEdits?: Edit[];
  /** The program looks for this file under another name. */
  alias?: { from: string; to: string };
  /** Each says why the lab cannot test the config or, if there are entrances too, a part of it. */
  untested: string[];
  /** The lab departs from the config in these ways. */
  notes?: string[];
  /** Gives the edits that should make it trust one more key of the root, from the data of that key's DS record. */
  trust(ds: string): Edit[];
  /** These edits should make it take up the root's new addresses. */
  followMoves?: Edit[];
}

/** A whole config is one that a resolver runs from its own files, with no line by a driver. */
export interface WholeConfig extends Reading {
  files: ConfigFiles;
}

/** One resolver runs the config with these edits, and the client asks it by this entrance. */
export interface ConfigUse {
  config: WholeConfig;
  entrance?: Entrance;
  edits?: Edit[];
}

export interface ConfigReader {
  /** Debian's package keeps its config here, if it has one. */
  packagedPath?: string;
  /** This matches text that only a config of this family has. */
  signature: RegExp;
  /** Every build has keys of the root in its program. */
  hasBuiltInKeys?: boolean;
  read(path: string, files: ConfigFiles, build: Build): Reading;
}

export const FORWARDS = 'it forwards its queries, and the lab does not have its forwarders';
export const NO_SOCKET = 'the lab found no IPv4 address at which it takes plain DNS';
export const NO_CLIENT = 'its access rules allow no IPv4 client that the lab could find';

/** Gives the one entrance of a resolver without views, or else the reason why it has none. */
export function oneEntrance(
  socket: Socket | undefined,
  client: string | undefined,
  obstacle?: string | false,
): Pick<Reading, 'entrances' | 'untested'> {
  if (socket && client && !obstacle) return { entrances: [{ client, socket }], untested: [] };
  return { entrances: [], untested: [obstacle || (socket ? NO_CLIENT : NO_SOCKET)] };
}

export function appendLine(files: ConfigFiles, file: string, add: string): Edit {
  const content = files.copies.get(file)?.content ?? '';
  return { file, line: content ? content.replace(/\n$/, '').split('\n').length + 1 : 1, add };
}

/** Matches the DS or DNSKEY record of a key of the root. */
export const ROOT_RECORD = /^\s*\.\s+(\d+\s+)?(IN\s+)?(\d+\s+)?(DS|DNSKEY)\s/im;

export const appendAnchor = (files: ConfigFiles, file: string, ds: string): Edit =>
  appendLine(files, file, `. IN DS ${ds}`);
