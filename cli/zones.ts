import { join } from 'node:path';
import type { Command } from 'commander';
import { count } from '../common/count.ts';
import { InputError } from '../common/input-error.ts';
import { warn } from '../common/warn.ts';
import { writeStudyZones } from '../orchestrator/study/write-zones.ts';
import { compareZones, fingerprint, type ZoneDifference } from '../zones/fingerprint.ts';
import type { ZoneRecord } from '../zones/records.ts';
import { readZoneFile } from '../zones/zone-file.ts';
import { addStudyFlags, studyFlags } from './study-flags.ts';

const EXAMPLES = `
Examples:
  rootlab zones --out zones
  rootlab zones --out zones --scheme '5.3*' --root-zone root.zone --addresses real`;

const FINGERPRINT_EXAMPLE = `
Each file is compared with the one before it.

Example:
  rootlab zones fingerprint monday.zone tuesday.zone`;

const RRSETS_NAMED = 5;

export function register(program: Command): void {
  const command = program
    .command('zones')
    .description("write each scheme's signed zones, hints and trust anchor")
    .argument('[study.yaml]', 'take schemes, definitions and the root zone from this study file')
    .option('--out <dir>', 'where to write a folder for each scheme (required)');
  addStudyFlags(command, ['scheme', 'addresses', 'root-zone', 'local'])
    .addHelpText('after', EXAMPLES)
    .action(writeAll);
  command
    .command('fingerprint')
    .description('print a hash of each zone without its SOA, and say how the zones differ')
    .argument('<file...>', 'zone files, or transfers as dig or kdig prints them')
    .addHelpText('after', FINGERPRINT_EXAMPLE)
    .action(printFingerprints);
}

async function writeAll(file: string | undefined, options: { out?: string }): Promise<void> {
  const { out } = options;
  if (!out) throw new InputError('Say where to write the zones, with --out DIR.');
  const built = await writeStudyZones({ file, flags: studyFlags(options) }, out);
  const width = Math.max(...built.map(({ scheme }) => join(out, scheme.id).length));
  for (const { scheme, set } of built)
    console.log(
      `${join(out, scheme.id).padEnd(width)}  ${count(set.zones.length, 'zone').padStart(8)}  ${scheme.summary}`,
    );
}

function describe({ differsIn, removed, added }: ZoneDifference): string {
  const rrsets = [...new Set([...removed, ...added].map(({ name, type }) => `${name} ${type}`))];
  const more = rrsets.length > RRSETS_NAMED ? ` and ${rrsets.length - RRSETS_NAMED} more` : '';
  return {
    nothing: 'are the same',
    soa: 'are the same but for their SOA',
    signatures: 'differ only in signatures',
    data: `differ in data: ${count(removed.length, 'record')} removed and ${added.length} added, in ${rrsets.slice(0, RRSETS_NAMED).join(', ')}${more}`,
  }[differsIn];
}

async function printFingerprints(files: string[]): Promise<void> {
  const lines: string[] = [];
  const verdicts: string[] = [];
  let before: { file: string; records: ZoneRecord[] } | undefined;
  for (const file of files) {
    const records = await readZoneFile(file, warn);
    lines.push(`${fingerprint(records)}  ${file}`);
    if (before)
      verdicts.push(`${before.file} and ${file} ${describe(compareZones(before.records, records))}.`);
    before = { file, records };
  }
  console.log([...lines, ...verdicts].join('\n'));
}
