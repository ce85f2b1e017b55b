import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toMarkdown } from '../../analysis/tables/markdown.ts';
import { InputError } from '../../common/input-error.ts';
import type { Group } from './groups.ts';
import { responseBlocks, responsesCsv } from './tables.ts';

const REPORT = 'responses.md';
const TITLE = '# rootlab responses\n\n';
const OWN_FILE = /^responses(\.md|\.csv|-.+\.pcap)$/;

const visibleIn = (dir: string) => readdirSync(dir).filter((name) => !name.startsWith('.'));

/** Makes the folder, and refuses one that holds anything but the files of an earlier run. */
export function claimResponsesFolder(dir: string): void {
  let names: string[];
  let isOurs: boolean;
  try {
    mkdirSync(dir, { recursive: true });
    names = visibleIn(dir);
    isOurs = names.includes(REPORT) && readFileSync(join(dir, REPORT), 'utf8').startsWith(TITLE);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(
      `--out: cannot use "${dir}": ${code === 'EEXIST' ? 'it is not a folder' : message}.`,
    );
  }
  const other = names.find((name) => !isOurs || !OWN_FILE.test(name));
  if (other)
    throw new InputError(`--out: ${dir} holds something else: "${other}". Name a new or empty folder.`);
}

/** Replaces an earlier run's files with the tables, and each scheme's capture. */
export function writeResponsesFolder(dir: string, groups: Group[], captures: Map<string, Buffer>): void {
  const items = groups.flatMap(({ members }) =>
    members.map(({ server, addresses }) => `${server.id}: ${addresses.join(', ')}`),
  );
  const report = toMarkdown([
    ...responseBlocks(groups),
    { kind: 'list', title: 'Addresses in the captures', items },
  ]);
  const files = new Map<string, string | Buffer>([
    [REPORT, TITLE + report],
    ['responses.csv', responsesCsv(groups)],
    ...[...captures].map(([scheme, bytes]) => [`responses-${scheme}.pcap`, bytes] as const),
  ]);
  for (const [name, content] of files) writeFileSync(join(dir, name), content);
  for (const name of visibleIn(dir)) if (OWN_FILE.test(name) && !files.has(name)) rmSync(join(dir, name));
}
