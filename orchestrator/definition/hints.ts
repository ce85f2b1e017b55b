import { realpathSync } from 'node:fs';
import { isIP, SocketAddress } from 'node:net';
import { isAbsolute, join, normalize, resolve } from 'node:path';
import { z } from 'zod';
import { isAddress } from '../../zones/records.ts';
import { expandHome } from '../home.ts';
import { readTextFile } from '../study/read-yaml.ts';
import { Location } from './location.ts';
import { readRecords } from './records.ts';

export const hintsSchema = z
  .string('expected the name of a file, or its text')
  .min(1, 'must not be empty')
  .describe("The resolvers' hints: a file, or its text");

interface Hints {
  text: string;
  /** As the experiment file has it, if that is in or below its folder. */
  path?: string;
}

/** A file's lines are its own, so its mistakes are told by them. */
function locationInFile(path: string, { source }: Location): Location {
  const locate = ([, line]: PropertyKey[]) => `${path}:${Number(line ?? 0) + 1}`;
  return new Location({ ...source, lines: [], locate }, ['hints-file']);
}

/** A symbolic link may lead out of the folder, so the real path decides. */
function liesBelow(dir: string, given: string): boolean {
  if (isAbsolute(given) || normalize(given).startsWith('../')) return false;
  return realpathSync(join(dir, given)).startsWith(join(realpathSync(dir), '/'));
}

/** The text stays as it was written, since a resolver may care for its order. Hints that none could read are refused. */
export async function readHints(given: string | undefined, location: Location): Promise<Hints | undefined> {
  if (given === undefined) return undefined;
  const { problems, baseDir } = location.source;
  const path = given.includes('\n') ? undefined : resolve(baseDir, expandHome(given));
  const text = path ? problems.attempt(location.where, () => readTextFile(path)) : given;
  if (text === undefined) return undefined;
  const options = { origin: '.', ttl: 3_600_000 };
  const records = await (path
    ? readRecords(text.split('\n'), options, locationInFile(given, location))
    : readRecords(text, options, location));
  const names = records.filter(({ name, type }) => name === '.' && type === 'NS').map(({ data }) => data);
  const isRead = records.length > 0 || !/^\s*[^\s;$]/m.test(text);
  if (isRead && !records.some((record) => isAddress(record) && names.includes(record.name)))
    location.addError('The hints need an NS record for the root, and an address for its name.');
  const isBelow = path && liesBelow(baseDir, expandHome(given));
  return { text: text.replace(/\n?$/, '\n'), path: isBelow ? normalize(given) : undefined };
}

const spellAddress = (given: string) =>
  new SocketAddress({ address: given, family: isIP(given) === 6 ? 'ipv6' : 'ipv4' }).address;

/** Gives the addresses in the text of some hints, as captures spell them. */
export const addressesInHints = (text: string): string[] =>
  text
    .replace(/;.*/g, '')
    .split(/\s+/)
    .filter((word) => isIP(word))
    .map(spellAddress);
