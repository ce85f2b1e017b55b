import { stringify } from 'yaml';
import { z } from 'zod';
import { boolean, fromText } from '../../zones/from-text.ts';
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

const packages = words.pipe(
  z.array(z.string().regex(/^[a-z0-9][a-z0-9+.-]+$/, 'expected the name of a Debian package')),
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
  packages: packages.optional().describe('More Debian packages for the build root'),
});

export type Source = z.output<typeof sourceFields>;

const source = z
  .union([text, sourceFields])
  .transform(
    (value): Source =>
      typeof value !== 'string' ? value : /^\w+:\/\//.test(value) ? { url: value } : { file: value },
  );

/** Gives the driver of a packaged build, such as `unbound` for `unbound-1.17`. The longest name fits best. */
const driverOf = (base = '') =>
  DRIVER_NAMES.filter((name) => name !== 'custom' && `${base}-`.startsWith(`${name}-`)).sort(
    (a, b) => b.length - a.length,
  )[0];

/** A template's file lies in the build's folder, or up to three folders below. */
const TEMPLATE_PATH = /^(?!(?:log|pid|ended)(?:\/|$))[\w@][\w@.:-]{0,99}(?:\/[\w@][\w@.:-]{0,99}){0,3}$/;

const fields = z.strictObject({
  base: text
    .toLowerCase()
    .optional()
    .describe('A packaged build to start from, named as for --resolver, such as unbound-1.17'),
  driver: fromText(
    (name) => name.toLowerCase(),
    z.enum(DRIVER_NAMES, {
      error: ({ input }) =>
        `expected one of ${DRIVER_NAMES.join(', ')}${driverOf(String(input)) ? `. For a packaged release, write "base: ${input}"` : ''}`,
    }),
  ).optional(),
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
  env: z
    .record(
      z.string().regex(/^[A-Za-z_]\w*$/),
      z.string().refine((value) => !value.includes('\0'), 'must not hold a NUL character'),
      'expected variables by name, such as { RUST_LOG: debug }',
    )
    .optional()
    .describe("Variables for the program's environment; with the custom driver they may hold placeholders"),
  command: words.optional().describe('For the custom driver: the program and its arguments'),
  template: text.optional().describe('For the custom driver: its config, or a file that holds it'),
  templates: z
    .record(
      z.string().regex(TEMPLATE_PATH),
      z.string(),
      'expected texts by their paths in its folder, such as { servers/@: "{{hint-ipv4}}" }',
    )
    .optional()
    .describe(
      'For the custom driver: the texts of more files, with placeholders, by their paths in its folder',
    ),
  package: packages
    .optional()
    .describe('For the custom driver: the Debian package that has the program, and any others that it needs'),
  version: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]{0,39}$/, 'expected up to 40 letters, digits and ". _ -"')
    .optional()
    .describe("For the custom driver: its version (default: its package's, or what --version prints)"),
  hints: z
    .literal('always', 'expected "always"')
    .optional()
    .describe('For the custom driver: "always" gives hints to a program that has none, in every run'),
  forwards: boolean
    .optional()
    .describe('For the custom driver: true if it only forwards. The lab then gives it an upstream resolver'),
});

type Fields = z.output<typeof fields>;

export type BuildDefinition = Fields & { driver: string };

const CUSTOM_KEYS = ['command', 'template', 'templates', 'package', 'hints', 'forwards'] as const;

const count = (...values: unknown[]): number => values.filter((value) => value !== undefined).length;

/** Each rule gives an error message, or nothing. */
const RULES: ((definition: Fields) => string | false | undefined)[] = [
  ({ driver, base }) => !driver && !base && 'give a base, such as unbound-1.17, or a driver',
  ({ base }) =>
    base &&
    !driverOf(base) &&
    `base must name a packaged build, such as unbound-1.17. "rootlab list resolvers" has them`,
  ({ driver, base }) =>
    driver &&
    driverOf(base) &&
    driver !== driverOf(base) &&
    `${base} is no build of ${driver}. Leave driver out`,
  ({ base, path, source, suite }) =>
    count(base, path, source, suite) > 1 && 'give only one of base, path, source and suite',
  (own) => {
    const key = CUSTOM_KEYS.find((name) => own[name] !== undefined);
    return own.driver !== 'custom' && key && `${key} is for the custom driver`;
  },
  ({ driver, base, version }) =>
    driver !== 'custom' &&
    version &&
    `version is for the custom driver. For a packaged release, write "base: ${driver ?? driverOf(base)}-${version}"`,
  ({ driver, command }) => driver === 'custom' && !command?.length && 'the custom driver needs a command',
  ({ driver, path, source }) =>
    driver === 'custom' &&
    count(path, source) > 0 &&
    'the custom driver takes its program from command, not from path or source',
  (own) =>
    own.driver === 'custom' && own.suite && !own.package && 'with the custom driver, suite needs a package',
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
export const buildSchema = fields
  .superRefine((definition, context) => {
    for (const message of RULES.map((rule) => rule(definition))) {
      if (message) context.addIssue({ code: 'custom', message });
    }
  })
  .transform((own): BuildDefinition => ({ ...own, driver: own.driver ?? driverOf(own.base) ?? '' }));
