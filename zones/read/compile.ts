import { readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { withTempDir } from '../../common/files.ts';
import { InputError } from '../../common/input-error.ts';
import type { ZoneRecord } from '../records.ts';
import { copyName, type Part } from './gather.ts';
import { rawToGeneric } from './raw-format.ts';

/** Only the syntax counts. `-i none` also keeps BIND from looking names up on the network. */
const NO_CHECKS = ['-i', 'none', ...[...'kmMnrSTW'].flatMap((check) => [`-${check}`, 'ignore'])];

/** BIND loads no zone whose apex lacks name servers or their addresses. The lab has its own, so these stand in. */
const PLACEHOLDERS = { NS: 'lent.invalid.', AAAA: '100::1e47' };

export const isPlaceholder = ({ type, data }: ZoneRecord): boolean =>
  PLACEHOLDERS[type as keyof typeof PLACEHOLDERS] === data;

/** This matches what BIND says of a zone that it reads all the same. */
const HARMLESS = /signature has expired|RFC1035 TTL semantics|old style DNSSEC|TTL set to prior TTL/;
const WARNING = /no TTL specified|MAXTTL|out-of-zone data|inherited owner/;

const ADVICE: [RegExp, string][] = [
  [
    /^\.: multiple RRs of singleton/,
    'it has two different SOA records, as an IXFR or two zones in one file have',
  ],
  [/^no current owner name/, 'a record starts with a blank, so it has no owner name'],
];

interface Diagnostic {
  part: number;
  line: string;
  text: string;
}

const diagnosticsOf = (log: string): Diagnostic[] =>
  [...log.matchAll(/^(?:\w+: )?part-(\d+):(\d+): (.*)/gm)]
    .map(([, part, line = '', text = '']) => ({ part: Number(part), line, text }))
    .filter(({ text }) => !HARMLESS.test(text));

/** An included file may be no zone at all, so no message quotes from it. */
function refusal(log: string, parts: Part[]): InputError {
  const error = diagnosticsOf(log).find(({ text }) => !WARNING.test(text));
  const kind = / failed: (.*)/.exec(log)?.[1] ?? /^zone \S+ (?!not loaded)(.*)/m.exec(log)?.[1];
  const start = `${parts[error?.part ?? 0]?.label} is not a zone file`;
  if (!error) return new InputError(`${start}: ${/has 0 SOA/.test(log) ? 'it has no SOA record' : kind}.`);
  const advice = ADVICE.find(([pattern]) => pattern.test(error.text))?.[1];
  const cause = advice ?? (error.part === 0 ? error.text.replace(/'(.{60}).+'/, "'$1...'") : kind);
  const text = parts[error.part]?.text ?? '';
  const isAtEnd =
    Number(error.line) > 1 && !text.endsWith('\n') && Number(error.line) >= text.split('\n').length;
  const hint = isAtEnd ? ' The file ends inside that line, so it may have been cut short.' : '';
  return new InputError(`${start}: near line ${error.line}, ${cause}.${hint}`);
}

async function runBind(cwd: string, origin: string, placeholders: string[]) {
  // Names are relative to the root until the file says otherwise, whatever its apex.
  await writeFile(join(cwd, 'zone'), [`$INCLUDE ${copyName(0)} .`, ...placeholders, ''].join('\n'));
  const args = [...NO_CHECKS, '-F', 'raw=0', '-o', 'raw', '--', origin, 'zone'];
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const result = await execa('named-compilezone', args, { cwd, env, all: true, reject: false });
  if (result.code === 'ENOENT')
    throw new Error('named-compilezone is missing. Run "rootlab setup", or install the package bind9-utils.');
  if (result.exitCode === undefined) throw new Error(result.shortMessage);
  return { loaded: result.exitCode === 0, log: result.all };
}

async function load(cwd: string, parts: Part[]): Promise<string> {
  let origin = '.';
  let { loaded, log } = await runBind(cwd, origin, []);
  const apex = /^part-\d+:\d+: SOA record not at top of zone \((.*)\)$/m.exec(log)?.[1];
  if (apex) {
    const below = await runBind(cwd, `${apex}.`, []);
    // With records at the root as well, it is a root zone with a stray SOA, and the first error stands.
    if (!below.log.includes('out-of-zone data (.)')) [origin, { loaded, log }] = [`${apex}.`, below];
  }
  const placeholders = [...log.matchAll(/^zone \S+ NS '(.*)' has no address records/gm)].map(
    ([, name]) => `${name}. 0 AAAA ${PLACEHOLDERS.AAAA}`,
  );
  if (/^zone \S+ has no NS records/m.test(log))
    placeholders.push(`${origin} 0 NS ${PLACEHOLDERS.NS}`, `${PLACEHOLDERS.NS} 0 AAAA ${PLACEHOLDERS.AAAA}`);
  if (!loaded && placeholders.length > 0) ({ loaded, log } = await runBind(cwd, origin, placeholders));
  if (!loaded) throw refusal(log, parts);
  return log;
}

/** Has BIND read the parts. Gives a line for each record, placeholders included, and BIND's warnings. */
export function compile(parts: Part[]): Promise<{ lines: string; warnings: string[] }> {
  return withTempDir(join(tmpdir(), 'rootlab-zone-'), async (cwd) => {
    for (const [index, { text }] of parts.entries())
      await writeFile(join(cwd, copyName(index)), `${text}\n`, 'latin1');
    const warnings = diagnosticsOf(await load(cwd, parts)).map(
      ({ part, line, text }) => `${parts[part]?.label}:${line}: ${text}.`,
    );
    return { lines: rawToGeneric(await readFile(join(cwd, 'raw'))), warnings };
  });
}
