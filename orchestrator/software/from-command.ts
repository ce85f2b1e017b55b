import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { decodeText } from '../../common/decode-text.ts';
import { digest, sha256OfFile } from '../../common/digest.ts';
import { isFile } from '../../common/files.ts';
import { InputError } from '../../common/input-error.ts';
import { findProgram, isProgram } from '../host/find-program.ts';
import { isInline } from './absolute-paths.ts';
import type { Build } from './build.ts';
import type { BuildDefinition } from './definition.ts';
import { PLACEHOLDERS, placeholdersIn } from './drivers/custom.ts';
import { checkVisibleInLab } from './from-path.ts';
import { outputOf } from './probe.ts';

const MAX_TEMPLATE_BYTES = 1_000_000;

/** This is short, because a program that does not know the flag may just start. */
const VERSION_TIMEOUT_MS = 5000;

async function readTemplate(template: string): Promise<string> {
  if (isInline(template)) return template;
  if (!isFile(template)) throw new InputError(`The template ${template} is not a file.`);
  if (statSync(template).size > MAX_TEMPLATE_BYTES)
    throw new InputError(`The template ${template} is over 1 MB.`);
  return decodeText(await readFile(template));
}

function refuseUnknownPlaceholders(texts: string[]): void {
  const unknown = texts.flatMap(placeholdersIn).find((name) => !Object.hasOwn(PLACEHOLDERS, name));
  if (unknown) {
    throw new InputError(
      `Unknown placeholder {{${unknown}}}. Choose from ${Object.keys(PLACEHOLDERS).join(', ')}.`,
    );
  }
}

/** Makes a build for the `custom` driver. */
export async function buildFromCommand(definition: BuildDefinition): Promise<Build> {
  const [name = '', ...args] = definition.command ?? [];
  const program = name.includes('/') ? name : findProgram(name);
  if (!program || !isProgram(program)) throw new InputError(`There is no program ${program ?? name}.`);
  checkVisibleInLab(program);
  const template = await readTemplate(definition.template ?? '\n');
  refuseUnknownPlaceholders([...args, template, ...(definition.config ?? [])]);

  // If the program is an interpreter, its script belongs in the fingerprint too.
  const files = [program, ...args.filter((word) => word.startsWith('/') && isFile(word))];
  const located = { tree: '/', program };
  const output = await outputOf(located, [program, '--version'], VERSION_TIMEOUT_MS);
  const version = /(?<![\d.])\d{1,4}(\.\d{1,4}){1,2}(?![.:]?\d)/.exec(output)?.[0] ?? 'unknown';
  const fingerprint = digest([
    await Promise.all(files.map(sha256OfFile)),
    args.filter((word) => !files.includes(word)),
    template,
  ]);
  const id = `custom-${version}`;
  const custom = { args, template };
  return { id, driver: 'custom', version, origin: program, fingerprint, custom, ...located };
}
