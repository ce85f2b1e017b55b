// This driver starts a resolver from a template: a `custom` build's own, or that of a family in more-resolvers.ts.

import { readFileSync } from 'node:fs';
import { InputError } from '../../../common/input-error.ts';
import { LETTERS, publishedAddresses } from '../../../zones/addresses.ts';
import { addressRecords, formatRecords } from '../../../zones/records.ts';
import { packagePath } from '../../paths.ts';
import type { Build, Template } from '../build.ts';
import { RESOLV_CONF } from '../sandbox.ts';
import { anchorsOf } from './anchors.ts';
import { lines } from './config-text.ts';
import { listDepartures } from './departures.ts';
import type { Launch, ResolverDriver, ResolverOptions } from './driver.ts';
import {
  ANCHOR_FILE,
  ANCHOR_PLACEHOLDERS,
  CONFIG_FILE,
  fillPlaceholders,
  HINT_PLACEHOLDERS,
  keyRecord,
  placeholdersIn,
} from './placeholders.ts';

const STARTER = 'etc/start.pl';
const DEFAULT_HINTS = 'etc/root.hints';
const HINTS_TTL = 3_600_000;

/** The driver writes these files itself. */
export const OWN_FILES = [CONFIG_FILE, ANCHOR_FILE, STARTER, DEFAULT_HINTS, RESOLV_CONF];

const splitLines = (text: string) => text.trimEnd().split('\n');

/** Gives the placeholders that a template and a build's extra config use. */
export const placeholdersOf = (
  { args, template, env = {}, templates = {} }: Template,
  config: string[] = [],
) =>
  [...args, template, ...config, ...Object.values(env), ...Object.values(templates)].flatMap(placeholdersIn);

/** These are the hints of a program that has none, in a run that gives it none. */
function defaultHints({ packagedHints }: Build, { dir }: ResolverOptions) {
  const records = LETTERS.flatMap((letter) => {
    const name = `${letter}.root-servers.net.`;
    const addresses = addressRecords(name, HINTS_TTL, publishedAddresses(letter, 'real'));
    return [{ name: '.', ttl: HINTS_TTL, type: 'NS', data: name }, ...addresses];
  });
  const hintAddresses = packagedHints ?? LETTERS.flatMap((letter) => publishedAddresses(letter, 'real'));
  return { text: formatRecords(records), options: { hintsFile: `${dir}/${DEFAULT_HINTS}`, hintAddresses } };
}

export function templateDriver(templateOf: (build: Build) => Template): ResolverDriver {
  const uses = (build: Build, ...names: string[]) =>
    placeholdersOf(templateOf(build), build.config).some((name) => names.includes(name));

  /** If the template ignored one of these, the results would claim a condition that the resolver never met. */
  function refuseUnmet(build: Build, { hintsFile, forwardTo, ednsSize }: ResolverOptions): void {
    const needs = [
      ['a hints file', hintsFile, Object.keys(HINT_PLACEHOLDERS)],
      ['a forwarder', forwardTo && !templateOf(build).forwards, ['forward-to']],
      ['an EDNS size', ednsSize, ['edns-size']],
    ] as const;
    const [what, , names] = needs.find(([, isSet, names]) => isSet && !uses(build, ...names)) ?? [];
    if (!names) return;
    throw new InputError(
      build.custom
        ? `This run needs {{${names[0]}}} in the command or template of ${build.id}.`
        : `This run gives the resolvers ${what}, which rootlab cannot give ${build.id}.`,
    );
  }

  function launch(build: Build, given: ResolverOptions): Launch {
    refuseUnmet(build, given);
    const { args, template, templates = {}, env, hints, stdin = '/dev/null' } = templateOf(build);
    const own = hints === 'always' && !given.hintsFile ? defaultHints(build, given) : undefined;
    const options = { ...given, ...own?.options };
    const fill = (texts: string[]) => fillPlaceholders(texts, options);
    const settings = Object.entries({ ...env, ...build.env }).map((pair) => pair.join('='));
    const others = Object.entries(templates).map(([name, text]) => [name, lines(fill(splitLines(text)))]);
    return {
      files: {
        ...Object.fromEntries(others),
        [CONFIG_FILE]: lines(fill([...splitLines(template), ...(build.config ?? [])])),
        [ANCHOR_FILE]: lines(anchorsOf(options).map(keyRecord)),
        [RESOLV_CONF]: lines(`nameserver ${options.forwardTo ?? '127.0.0.1'}`),
        [STARTER]: readFileSync(packagePath('orchestrator/software/drivers/custom-start.pl'), 'utf8'),
        ...(own && { [DEFAULT_HINTS]: own.text }),
      },
      argv: ['perl', STARTER, stdin, ...fill(settings), '--', build.program, ...fill(args)],
    };
  }

  return {
    launch,
    takesAnchor: (build) =>
      uses(build, ...Object.keys(ANCHOR_PLACEHOLDERS)) ||
      JSON.stringify([templateOf(build), build.config]).includes(ANCHOR_FILE),
    localRoot: (build) => (uses(build, 'copy-address', 'copy-url') ? 'its own' : undefined),
    departures: (build, { hintsFile }) =>
      listDepartures({
        hints:
          templateOf(build).hints === 'always' &&
          !hintsFile &&
          `It has no hints built in, so it got ${build.packagedHints ? 'those of its Debian package' : "the root's addresses of April 2023"}.`,
      }),
  };
}

/** Its definition is its whole config, so it runs alike under `study` and `stock`. */
export const custom = templateDriver(({ custom = { args: [], template: '' } }) => custom);
