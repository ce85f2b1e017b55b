import { InputError } from '../../../common/input-error.ts';
import type { Build } from '../build.ts';
import { anchorsOf } from './anchors.ts';
import { lines, plainDs, rdata } from './config-text.ts';
import type { Launch, ResolverDriver, ResolverOptions } from './driver.ts';

const CONFIG = 'resolver.conf';
const ANCHOR = 'root.key';

const dnskeys = (options: ResolverOptions) =>
  anchorsOf(options).map(({ dnskey, ds }) => (dnskey ? `. IN DNSKEY ${rdata(dnskey).join(' ')}` : ds));

/** The value of each `{{name}}`. A line or argument is left out if one of its placeholders has no value. */
export const PLACEHOLDERS: Record<string, (options: ResolverOptions) => string | undefined> = {
  dir: ({ dir }) => dir,
  config: ({ dir }) => `${dir}/${CONFIG}`,
  ipv4: ({ address }) => address[4],
  ipv6: ({ address }) => address[6],
  ds: (options) => (options.validate === false ? undefined : plainDs(anchorsOf(options)[0]?.ds ?? '')),
  dnskey: (options) => (options.validate === false ? undefined : dnskeys(options)[0]),
  'anchor-file': ({ dir, validate }) => (validate === false ? undefined : `${dir}/${ANCHOR}`),
  'hints-file': ({ hintsFile }) => hintsFile,
  'forward-to': ({ forwardTo }) => forwardTo,
  'edns-size': ({ ednsSize }) => ednsSize?.toString(),
  'copy-address': ({ localRoot }) => localRoot?.address,
  'copy-url': ({ localRoot }) => localRoot?.url,
  'copy-certificate-file': ({ localRoot }) => localRoot?.certificateFile,
};

const PLACEHOLDER = /\{\{\s*([\w-]+)\s*\}\}/g;

export const placeholdersIn = (text: string): string[] =>
  [...text.matchAll(PLACEHOLDER)].map(([, name = '']) => name);

function fill(texts: string[], options: ResolverOptions): string[] {
  const value = (name: string) => PLACEHOLDERS[name]?.(options);
  return texts
    .filter((text) => placeholdersIn(text).every((name) => value(name) !== undefined))
    .map((text) => text.replace(PLACEHOLDER, (_, name: string) => value(name) ?? ''));
}

const argsOf = ({ custom }: Build) => custom?.args ?? [];
const configOf = ({ custom, config = [] }: Build) => [
  ...(custom?.template ?? '').trimEnd().split('\n'),
  ...config,
];
const usedBy = (build: Build) => new Set([...argsOf(build), ...configOf(build)].flatMap(placeholdersIn));

const localRoot = (build: Build) =>
  ['copy-address', 'copy-url'].some((name) => usedBy(build).has(name)) ? 'its own' : undefined;

function launch(build: Build, options: ResolverOptions): Launch {
  const [args, config, used] = [argsOf(build), configOf(build), usedBy(build)];
  // If the definition ignored one of these, the results would claim a condition that the resolver never met.
  const needed = {
    'hints-file': options.hintsFile,
    'forward-to': options.forwardTo,
    'edns-size': options.ednsSize,
    // {{ds}} and {{dnskey}} hold one key.
    'anchor-file': anchorsOf(options).length > 1,
  };
  for (const [name, value] of Object.entries(needed)) {
    if (value && !used.has(name)) {
      throw new InputError(`This run needs {{${name}}} in the command or template of ${build.id}.`);
    }
  }
  return {
    files: { [CONFIG]: lines(fill(config, options)), [ANCHOR]: lines(dnskeys(options)) },
    argv: [build.program, ...fill(args, options)],
  };
}

/** Its definition is its whole config, so it runs alike under `study` and `stock`. */
export const custom: ResolverDriver = { launch, localRoot };
