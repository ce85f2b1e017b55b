// cell.json stores an event as the name of its step, or else as the step in YAML on one line.
// This file makes sentences of both.

import { parseDocument } from 'yaml';
import { joinWithAnd } from '../summary/wording.ts';

type Keys = Record<string, unknown>;

/** cell.json cuts an event off at this length. */
const STORED_LENGTH = 120;

const isMapping = (value: unknown): value is Keys =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function spell(value: unknown): string {
  if (Array.isArray(value)) return value.length > 0 ? joinWithAnd(value.map(spell)) : 'none';
  if (isMapping(value)) return describeKeys(value, {});
  return String(value ?? '')
    .trim()
    .replace(/\s*\n\s*/g, '; ');
}

type Phrases = Record<string, (value: string) => string>;

/** A key that has no phrase stands before its value. */
const describeKeys = (keys: Keys, phrases: Phrases): string =>
  Object.entries(keys)
    .map(
      ([key, value]) =>
        (Object.hasOwn(phrases, key) && phrases[key]?.(spell(value))) || `${key} ${spell(value)}`,
    )
    .join(', and ');

const nameLetters = (letters: unknown) =>
  `${spell(letters).length > 1 ? 'letters' : 'letter'} ${spell(letters)}`;
const isTrue = (value: string) => /^(true|yes|on)$/i.test(value);

const ZONE_CHANGES: Phrases = {
  records: (records) => `gets "${records}"`,
  remove: (names) => `loses ${names}`,
  publish: (keys) => `publishes the keys ${keys}`,
  sign: (keys) => `is signed with ${keys}`,
  revoke: (keys) => (keys === 'none' ? 'has no revoked key' : `revokes ${keys}`),
  zonemd: (value) => `has ${isTrue(value) ? 'a' : 'no'} ZONEMD record`,
  serial: (age) => `has ${age === 'older' ? 'an' : 'a'} ${age} serial`,
  'after-signing': (records) => `gets "${records}" after signing`,
  available: (value) => (isTrue(value) ? 'is available' : 'cannot be fetched'),
};

const PATH_FAULTS: Phrases = {
  loss: (share) => `loses ${share} of the packets`,
  delay: (time) => `adds ${time} to each round trip`,
  mtu: (bytes) => `has an MTU of ${bytes}`,
  tcp: () => 'blocks TCP',
  fragments: () => 'drops fragments',
  icmp: () => 'drops ICMP errors',
  route: () => 'has no route',
};

function describeNetwork({ letters, family, addresses, ...faults }: Keys): string {
  const servers = letters ? nameLetters(letters) : addresses === 'every-server' ? 'every server' : 'the root';
  const version = family ? `IPv${spell(family).slice(-1)} ` : '';
  const target = addresses === 'old' ? `the old addresses of ${servers}` : servers;
  return `The ${version}path to ${target} ${describeKeys(faults, PATH_FAULTS)}`;
}

const describeRoot = ({ letters, ...change }: Keys) =>
  `The root zone${letters ? ` at ${nameLetters(letters)}` : ''} ${describeKeys(change, ZONE_CHANGES) || 'is published again'}`;

/** Each verb makes a sentence of its value and the other keys of its step. */
const SENTENCES: Record<string, (value: unknown, step: Keys) => string> = {
  root: (change) => describeRoot(isMapping(change) ? change : {}),
  copy: (change) =>
    `The copy of the root zone ${describeKeys(isMapping(change) ? change : {}, ZONE_CHANGES) || 'is brought up to date'}`,
  network: (fault) => (isMapping(fault) ? describeNetwork(fault) : 'All faults of the network end'),
  freeze: (letters) => `Updates stop at ${nameLetters(letters)}`,
  thaw: (letters) => `Updates resume at ${nameLetters(letters)}`,
  renumber: (letters) => `New addresses are published for ${nameLetters(letters)}`,
  scheme: (id) => `The root changes to scheme ${spell(id)}`,
  restart: (how, { down, settle, restart, ...rest }) =>
    `The resolvers ${down ? `stay off for ${spell(down)}, and then ` : ''}restart ${how === 'cold' ? 'without' : 'with'} their saved files${Object.keys(rest).length > 0 ? `; ${spell(rest)}` : ''}`,
};

function readStep(event: string): Keys {
  try {
    // The parser keeps what it could read of a step that was cut off.
    const step = parseDocument(`{ ${event} }`, { schema: 'failsafe', logLevel: 'silent' }).toJS();
    return /^[a-z-]+: /.test(event) && isMapping(step) ? step : {};
  } catch {
    return {};
  }
}

export function describeEvent(event: string): string {
  const isCut = event.length >= STORED_LENGTH;
  // The last word of an event that was cut off may be part of a number, which would be a wrong one.
  const step = readStep(isCut ? event.replace(/,[^,]*$/, '') : event);
  const [first] = Object.keys(step);
  if (first === undefined) return /[.!?]$/.test(event) ? event : `${event}.`;
  const verb = Object.keys(step).find((key) => Object.hasOwn(SENTENCES, key));
  const sentence = verb
    ? (SENTENCES[verb]?.(step[verb], step) ?? '')
    : describeKeys(step, {
        [first]: (value) => `${first.replace(/^./, (one) => one.toUpperCase())}: ${value}`,
      });
  return isCut ? `${sentence} …` : sentence.replace(/\.?$/, '.');
}
