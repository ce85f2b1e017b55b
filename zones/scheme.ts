import { unique } from '../common/collections.ts';
import { absolute, hostNameFault, isAtOrUnder, isUnder, topLevel } from '../common/dns-names.ts';
import { InputError } from '../common/input-error.ts';
import { CHECKS, LETTERS } from './addresses.ts';
import type { Algorithm, SchemeDefinition, Ttls } from './scheme-schema.ts';

/** A scheme is a way to name the root servers. In `names` and `zone`, `{letter}` stands for each letter. */
export interface Scheme {
  id: string;
  summary: string;
  names: string;
  /** This zone is authoritative for their addresses. */
  zone: string;
  /** This is the zone that delegates `zone`: the root, or an existing top-level domain that the helper host serves. */
  parent: string;
  signed: boolean;
  letters: string[];
  algorithm: Algorithm;
  /** Key sizes count for RSA only. */
  kskBits: number;
  zskBits: number;
  ttl: Ttls;
}

type Settings = Omit<Scheme, 'id' | 'summary'>;

const DEFAULTS: Omit<Settings, 'names' | 'zone'> = {
  parent: '.',
  signed: true,
  letters: LETTERS,
  algorithm: 'RSASHA256',
  kskBits: 2048,
  zskBits: 2048,
  ttl: { soa: 86400, ns: 518400, delegation: 172800, ds: 86400, dnskey: 172800, 'server-zone': 3600000 },
};

export const forLetter = (pattern: string, letter: string): string => pattern.replaceAll('{letter}', letter);

const expand = (pattern: string, letters: string[]) => unique(letters.map((x) => forLetter(pattern, x)));

/** Gives the names in the root's NS records. */
export const rootNames = (scheme: Scheme): string[] => expand(scheme.names, scheme.letters);

/** Gives the zones other than the root that hold the root servers' names. */
export const serverZones = (scheme: Scheme): string[] =>
  scheme.zone === '.' ? [] : expand(scheme.zone, scheme.letters);

function summarise({ names, zone, signed, letters, algorithm }: Settings): string {
  const zones = expand(zone, letters).length;
  const state = signed ? 'signed' : 'unsigned';
  const home = zones > 1 ? `${zones} ${state} zones ${zone}` : `${state} zone ${zone}`;
  const where = zone === '.' ? 'the root zone' : home;
  return [
    forLetter(`${names.includes('{letter}') ? '' : 'the one name '}${names} in ${where}`, 'x'),
    ...(letters.length < LETTERS.length ? [`letters ${letters.join(' ')}`] : []),
    ...(algorithm === DEFAULTS.algorithm ? [] : [algorithm]),
  ].join(', ');
}

function nameFault({ names, zone, parent, letters }: Settings): string | undefined {
  for (const letter of letters) {
    const [name, home] = [forLetter(names, letter), forLetter(zone, letter)];
    const fault = hostNameFault(name);
    if (fault) return `${JSON.stringify(name)} is no legal host name: ${fault}`;
    if (!isAtOrUnder(name, home)) return `${name} does not lie in the zone ${JSON.stringify(home)}`;
    if (CHECKS.some((check) => check.name === topLevel(name)))
      return `${topLevel(name)} is already delegated, as a check domain of the lab`;
    if (parent !== '.' && (parent !== topLevel(name) || !isUnder(home, parent)))
      return `parent ${JSON.stringify(parent)} is not a top-level domain above the zone ${home}`;
    if (parent !== '.' && isAtOrUnder(name, `some-servers.${parent}`))
      return `some-servers.${parent} holds the name of the lab's own server for ${parent}`;
  }
  return undefined;
}

function settingFault(settings: Settings, definition: SchemeDefinition): string | undefined {
  if (settings.zone === '.' && definition.signed === false)
    return 'the root zone is always signed, so "signed: false" needs a zone of its own';
  if (!settings.algorithm.startsWith('RSA') && (definition['ksk-bits'] ?? definition['zsk-bits']))
    return `${settings.algorithm} keys have one size; ksk-bits and zsk-bits are for RSA`;
  return undefined;
}

function applyDefaults(
  names: string,
  zone: string,
  definition: SchemeDefinition,
  base: typeof DEFAULTS,
): Settings {
  const { ttl, letters = base.letters } = definition;
  const impliedParent = [base.parent, 'net.'].find((parent) => parent !== '.' && isUnder(zone, parent));
  return {
    names,
    zone,
    parent: absolute(definition.parent ?? impliedParent ?? '.'),
    signed: zone === '.' || (definition.signed ?? base.signed),
    letters: LETTERS.filter((letter) => letters.includes(letter)),
    algorithm: definition.algorithm ?? base.algorithm,
    kskBits: definition['ksk-bits'] ?? base.kskBits,
    zskBits: definition['zsk-bits'] ?? base.zskBits,
    ttl: { ...base.ttl, ...(typeof ttl === 'number' ? { ns: ttl, 'server-zone': ttl } : ttl) },
  };
}

/** Fills in a definition from its base, one of `known`, and from the study's defaults. */
export function defineScheme(id: string, definition: SchemeDefinition, known: Scheme[]): Scheme {
  const refuse = (cause: string) => new InputError(`Scheme ${JSON.stringify(id)}: ${cause}.`);
  if (!/^[a-z0-9][\w.-]{0,63}$/i.test(id))
    throw refuse(
      'an id is up to 64 letters, digits, dots, hyphens and underscores, and starts with a letter or digit',
    );
  const base = known.find((scheme) => scheme.id.toLowerCase() === definition.base?.toLowerCase());
  if (definition.base !== undefined && !base)
    throw refuse(
      `unknown base ${JSON.stringify(definition.base)}. Choose from ${known.map((s) => s.id).join(', ')}`,
    );
  const [names, zone] = [definition.names ?? base?.names, definition.zone ?? base?.zone];
  if (!names || !zone) throw refuse('it needs "names" and "zone", or a "base" to take them from');

  const settings = applyDefaults(absolute(names), absolute(zone), definition, base ?? DEFAULTS);
  const fault = nameFault(settings) ?? settingFault(settings, definition);
  if (fault) throw refuse(fault);
  return { id, summary: summarise(settings), ...settings };
}

/** These are the schemes of RSSAC028, and the three variants that the 2023 study added. */
const STUDY: [string, SchemeDefinition][] = [
  ['5.1', { names: '{letter}.root-servers.net.', zone: 'root-servers.net.', signed: false }],
  ['5.2', { names: '{letter}.root-servers.net.', zone: 'root-servers.net.' }],
  ['5.3', { names: '{letter}.root-servers.', zone: '.' }],
  ['5.3.1', { names: '{letter}.', zone: '.' }],
  ['5.4', { names: '{letter}.root-servers.', zone: 'root-servers.' }],
  ['5.5', { names: 'root.{letter}.', zone: '{letter}.' }],
  ['5.5.1', { names: 'ns.{letter}.root-servers.', zone: '{letter}.root-servers.' }],
  ['5.6', { names: 'root-servers.', zone: '.' }],
  ['5.6.1', { names: 'all-root-servers.', zone: '.' }],
];

export const SCHEMES: Scheme[] = STUDY.map(([id, definition]) => defineScheme(id, definition, []));
