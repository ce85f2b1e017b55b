import { cpSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { execa } from 'execa';
import type { CellRecord, ResolverRecord } from '../../analysis/results/cell.ts';
import type { Run } from '../../analysis/results/row.ts';
import { findProgram } from '../host/find-program.ts';

/** Lists the regular files under a folder, by their paths from it. */
export const listFiles = (dir: string): string[] =>
  readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => relative(dir, join(parentPath, name)));

/** Gives the name of a resolver, and that of the forwarder which it had to itself. */
const daemonsOf = ({ details }: CellRecord, { id }: ResolverRecord): string[] =>
  [id, (details?.forwarders as Record<string, string> | undefined)?.[id] ?? []].flat();

async function filterCapture(from: string, to: string, addresses: string[]): Promise<number> {
  const filter = addresses.map((address) => `host ${address}`).join(' or ');
  // Debian's tcpdump gives up its rights, and AppArmor limits its paths, so it opens no file itself.
  const streams = { inputFile: from, stdout: { file: to }, buffer: { stdout: false } };
  await execa(findProgram('tcpdump') ?? 'tcpdump', ['-r', '-', '-w', '-', filter], streams);
  return statSync(to).size;
}

/** Copies the cell of a run into a bundle, with nothing of its other resolvers. */
export async function copyCell({ dir, cell, resolver }: Run, top: string): Promise<void> {
  const [from, to] = [join(dir, 'cells', cell.id), join(top, 'cells', cell.id)];
  const others = cell.resolvers.filter(({ id }) => id !== resolver.id).flatMap((one) => daemonsOf(cell, one));
  for (const name of listFiles(from)) {
    const [, owner = ''] = name.split('/');
    if (name !== 'capture.pcap' && !others.includes(owner.replace(/(\.upstream)?(\.log)?$/, '')))
      cpSync(join(from, name), join(to, name));
  }
  const forwarded = daemonsOf(cell, resolver).flatMap((name) => cell.addresses.others?.[name] ?? []);
  const addresses = [...resolver.addresses, ...forwarded];
  const record = {
    ...cell,
    resolvers: [resolver],
    inputs: { resolvers: cell.inputs?.resolvers },
    notes: cell.notes.filter((note) => !others.some((name) => note.startsWith(`${name} `))),
    captureBytes:
      cell.captureBytes &&
      (await filterCapture(join(from, 'capture.pcap'), join(to, 'capture.pcap'), addresses)),
  };
  const withoutOthers = (key: string, value: unknown) =>
    others.includes(key)
      ? undefined
      : Array.isArray(value)
        ? value.filter((item) => !others.includes(item))
        : value;
  writeFileSync(join(to, 'cell.json'), `${JSON.stringify(record, withoutOthers, 2)}\n`);
}
