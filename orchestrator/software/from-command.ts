import { statSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeText } from '../../common/decode-text.ts';
import { digest, sha256OfFile } from '../../common/digest.ts';
import { isFile } from '../../common/files.ts';
import { InputError } from '../../common/input-error.ts';
import { findProgram, isProgram } from '../host/find-program.ts';
import { isInline } from './absolute-paths.ts';
import type { Build, Template } from './build.ts';
import type { Log } from './cache-entry.ts';
import type { BuildDefinition } from './definition.ts';
import { OWN_FILES, placeholdersOf } from './drivers/custom.ts';
import type { Family } from './drivers/family.ts';
import { PLACEHOLDERS } from './drivers/placeholders.ts';
import { checkVisibleInLab } from './from-path.ts';
import { programUnder } from './packaged.ts';
import { outputOf } from './probe.ts';
import { buildFromSuite } from './unpack.ts';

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

/** Reads and checks all of a `custom` definition but its program. */
export async function templateOf(definition: BuildDefinition): Promise<Template> {
  const { command = [], env, templates, hints, forwards, config } = definition;
  const template = await readTemplate(definition.template ?? '\n');
  const custom = { args: command.slice(1), template, env, templates, hints, forwards };
  const unknown = placeholdersOf(custom, config).find((name) => !Object.hasOwn(PLACEHOLDERS, name));
  if (unknown)
    throw new InputError(
      `Unknown placeholder {{${unknown}}}. Choose from ${Object.keys(PLACEHOLDERS).join(', ')}.`,
    );
  const paths = [...Object.keys(templates ?? {}), ...Object.keys(definition.files ?? {}), ...OWN_FILES];
  const taken = paths.find((path, index) =>
    paths.some((other, at) => at !== index && `${other}/`.startsWith(`${path}/`)),
  );
  if (taken) throw new InputError(`Two of its files or folders are named ${taken}. Give yours another name.`);
  return custom;
}

/** A package's scripts never run, so the tree gets an account to change to, and a place for the lab's resolv.conf. */
async function prepareTree(tree: string): Promise<void> {
  await writeFile(join(tree, 'etc/passwd'), 'root:x:0:0::/:/bin/false\nnobody:x:65534:65534::/:/bin/false\n');
  await writeFile(join(tree, 'etc/group'), 'root:x:0:\nnogroup:x:65534:\n');
  await writeFile(join(tree, 'etc/resolv.conf'), '');
}

type Located = Pick<Build, 'tree' | 'program' | 'origin' | 'suite'> & { version?: string };

async function findInPackages(
  name: string,
  [first = '', ...more]: string[],
  suite: string | undefined,
  log: Log,
): Promise<Located> {
  // Many commands may share the packages, so the cache knows them by a program that every tree has.
  const family: Family = { name: `package-${first}`, packages: [first], program: 'perl', prepareTree };
  const unpacked = await buildFromSuite(family, log, suite, more);
  const { tree, origin, version } = unpacked;
  const program = name.startsWith('/')
    ? name
    : (programUnder(tree, '/usr', name) ?? programUnder(tree, '/', name));
  if (program && isFile(join(tree, program)))
    return { tree, program, origin, version, suite: unpacked.suite };
  throw new InputError(`The package ${first} of ${origin} has no program ${name}.`);
}

function findOnThisMachine(name: string): Located {
  const program = name.includes('/') ? name : findProgram(name);
  if (!program || !isProgram(program)) throw new InputError(`There is no program ${program ?? name}.`);
  checkVisibleInLab(program);
  return { tree: '/', program, origin: program };
}

async function guessVersion({ tree, program }: Located, env: Build['env']): Promise<string> {
  const output = await outputOf({ tree, program, env }, [program, '--version'], VERSION_TIMEOUT_MS);
  return /(?<![\d.])\d{1,4}(\.\d{1,4}){1,2}(?![.:]?\d)/.exec(output)?.[0] ?? 'unknown';
}

/** Makes a build for the `custom` driver. */
export async function buildFromCommand(definition: BuildDefinition, log: Log): Promise<Build> {
  const { command: [name = ''] = [], package: packages, suite } = definition;
  const custom = await templateOf(definition);
  const { args, template, ...rest } = custom;
  const located = packages ? await findInPackages(name, packages, suite, log) : findOnThisMachine(name);
  const version = definition.version ?? located.version ?? (await guessVersion(located, custom.env));
  // If the program is an interpreter, its script belongs in the fingerprint too.
  const inTree = (path: string) => join(located.tree, path);
  const files = [located.program, ...args.filter((word) => word.startsWith('/') && isFile(inTree(word)))];
  const fingerprint = digest([
    await Promise.all(files.map(inTree).map(sha256OfFile)),
    args.filter((word) => !files.includes(word)),
    template,
    ...Object.entries(rest).filter(([, value]) => value),
  ]);
  return { ...located, id: `custom-${version}`, driver: 'custom', version, fingerprint, custom };
}
