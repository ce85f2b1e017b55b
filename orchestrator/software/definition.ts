import { stringify } from 'yaml';
import { z } from 'zod';
import { fromText } from '../../zones/from-text.ts';
import { DRIVER_NAMES } from './drivers/index.ts';
import { FILE_NAME } from './own-files.ts';

const text = z
  .string()
  .min(1, 'must not be empty')
  .refine((value) => !value.includes('\0'), 'must not hold a NUL character');

/** Splits at spaces outside quotes. No other shell syntax is recognised. */
const splitWords = (line: string): string[] =>
  (line.match(/(?:\{\{[^}]*\}\}|"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'),
  );

const words = z
  .union([text, z.array(text)], 'expected a line of words, or a list of them')
  .transform((value) => (typeof value === 'string' ? splitWords(value) : value));

const suite = z
  .string()
  .regex(/^[A-Za-z][A-Za-z-]{1,31}$/, 'expected the name of a Debian suite, such as trixie or testing')
  .toLowerCase();

/** YAML reads an unquoted `- qname-minimisation: no` as a mapping, so that is made into text again. */
const asTyped = (mapping: object): string =>
  stringify(mapping, (_, value) => (typeof value === 'object' && value ? value : String(value ?? '')), {
    schema: 'failsafe',
    lineWidth: 0,
  });

const configEntry = z.union([text, z.record(z.string(), z.unknown())]);
const config = z
  .union([configEntry, z.array(configEntry)], 'expected a line of config, or a list of them')
  .transform((value) =>
    [value].flat().map((entry) => (typeof entry === 'string' ? entry : asTyped(entry)).trimEnd()),
  );

const sourceFields = z.strictObject({
  file: text.optional().describe('A tarball on this machine'),
  url: text
    .regex(/^https?:\/\/\S+$/i, 'expected an http or https URL')
    .optional()
    .describe('A tarball to download'),
  sha256: z
    .string()
    .regex(/^[0-9A-Fa-f]{64}$/, 'expected a SHA-256 checksum of 64 hex digits')
    .toLowerCase()
    .optional()
    .describe("The tarball's checksum, which a url needs"),
  git: text
    .regex(/^[^-]/, 'expected the URL or path of a repository')
    .optional()
    .describe("A repository's URL or folder. Only what is committed counts"),
  ref: z
    .string()
    .regex(/^\w[\w./+-]{0,199}$/, 'expected a tag, a branch or a full commit id')
    .optional()
    .describe('A tag, a branch or a full commit id (HEAD)'),
  patches: z
    .union([text, z.array(text)], 'expected a patch file, or a list of them')
    .transform((value) => [value].flat())
    .optional()
    .describe('Patch files, applied in order with patch -p1'),
  configure: words.optional().describe('Flags for configure or meson'),
  suite: suite.optional().describe('The Debian suite to compile in'),
  packages: words
    .pipe(z.array(z.string().regex(/^[a-z0-9][a-z0-9+.-]+$/, 'expected the name of a Debian package')))
    .optional()
    .describe('More Debian packages for the build root'),
});

export type Source = z.output<typeof sourceFields>;

const source = z
  .union([text, sourceFields])
  .transform(
    (value): Source =>
      typeof value !== 'string' ? value : /^\w+:\/\//.test(value) ? { url: value } : { file: value },
  );

const fields = z.strictObject({
  driver: fromText(
    (name) => name.toLowerCase(),
    z.enum(DRIVER_NAMES, `expected one of ${DRIVER_NAMES.join(', ')}`),
  ),
  path: text.optional().describe('An install prefix, or the program itself, on this machine'),
  source: source.optional().describe('A tarball or git ref to compile'),
  suite: suite.optional().describe('The Debian suite whose package to take'),
  config: config.optional().describe("Extra lines for the program's config"),
  files: z
    .record(z.string().regex(FILE_NAME), text, {
      error: ({ code }) =>
        code === 'invalid_key'
          ? 'a name has up to 100 letters, digits and ". _ -", and is not log, pid or ended'
          : 'expected paths by name, such as { root.hints: ./my.hints }',
    })
    .optional()
    .describe('Files to copy into its folder in the lab, which its config names as {{dir}}/NAME'),
  command: words.optional().describe('For the custom driver: the program and its arguments'),
  template: text.optional().describe('For the custom driver: its config, or a file that holds it'),
});

export type BuildDefinition = z.output<typeof fields>;

const count = (...values: unknown[]): number => values.filter((value) => value !== undefined).length;

/** Each rule gives an error message, or nothing. */
const RULES: ((definition: BuildDefinition) => string | false | undefined)[] = [
  ({ driver, path, source, suite }) =>
    driver !== 'custom' && count(path, source, suite) !== 1 && 'give exactly one of path, source and suite',
  ({ driver, command, template }) =>
    driver !== 'custom' && count(command, template) > 0 && 'command and template are for the custom driver',
  ({ driver, command }) => driver === 'custom' && !command?.length && 'the custom driver needs a command',
  ({ driver, path, source, suite }) =>
    driver === 'custom' &&
    count(path, source, suite) > 0 &&
    'the custom driver takes its program from command, not from path, source or suite',
  ({ source }) =>
    source &&
    count(source.file, source.url, source.git) !== 1 &&
    'source needs exactly one of file, url and git',
  ({ source }) =>
    source?.url && !source.sha256 && 'a URL needs its checksum: source: { url: ..., sha256: ... }',
  ({ source }) => source?.git && source.sha256 && 'sha256 is for tarballs; to pin git, give a commit as ref',
  ({ source }) => source?.ref && !source.git && 'ref needs git',
];

/** This is an entry under `define.builds`. */
export const buildSchema = fields.superRefine((definition, context) => {
  for (const message of RULES.map((rule) => rule(definition))) {
    if (message) context.addIssue({ code: 'custom', message });
  }
});
