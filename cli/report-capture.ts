import { canonicalAddress } from '../analysis/capture/address.ts';
import type { Results } from '../analysis/results/row.ts';
import { absolute } from '../common/dns-names.ts';
import { InputError } from '../common/input-error.ts';
import { type Foreign, loadForeign } from '../experiments/capture/load.ts';
import { readStudyInput } from '../orchestrator/study/input.ts';
import { selectSchemes } from '../orchestrator/study/study.ts';
import { CHECKS, ROOT_ADDRESSES } from '../zones/addresses.ts';
import { rootNames, type Scheme, serverZones } from '../zones/scheme.ts';
import { type PortFlag, readOptions } from './capture-flags.ts';

export interface CaptureFlags extends PortFlag {
  scheme?: string;
  local?: string;
  root?: string;
  alternative?: string;
  test?: string;
  host?: string[];
}

const splitAtCommas = (list: string) =>
  list
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

function readAddress(flag: string, text: string): string {
  const address = canonicalAddress(text);
  if (!address) throw new InputError(`--${flag}: "${text}" is not an IP address.`);
  return address;
}

const readAddresses = (flag: string, list = '') => splitAtCommas(list).map((text) => readAddress(flag, text));

function readTest(text: string): Foreign['tests'][number] {
  const [, name, type, answer] = /^([\w.-]+)\/([a-z][a-z0-9]*)(?:=(.+))?$/i.exec(text) ?? [];
  if (!name || !type)
    throw new InputError(
      `--test: expected NAME/TYPE or NAME/TYPE=ADDRESS, such as example.com/A, not "${text}".`,
    );
  return {
    name: absolute(name),
    type: type.toUpperCase(),
    answer: answer ? readAddress('test', answer) : '',
  };
}

function readHosts(flags: string[]): Foreign['hosts'] {
  const hosts: Foreign['hosts'] = new Map();
  for (const text of flags) {
    const [, name, list] = /^([^=]+)=(.+)$/.exec(text) ?? [];
    if (!name) throw new InputError(`--host: expected NAME=ADDRESS,ADDRESS, not "${text}".`);
    const addresses = readAddresses('host', list);
    const twice = addresses.find((address) => [...hosts.values()].flat().includes(address));
    if (twice) throw new InputError(`--host: ${twice} is named twice.`);
    hosts.set(name, [...(hosts.get(name) ?? []), ...addresses]);
  }
  return hosts;
}

async function findScheme({ scheme, local }: CaptureFlags): Promise<Scheme> {
  const input = readStudyInput({ flags: { scheme, local } });
  const { schemes } = await selectSchemes(input);
  input.problems.throwIfAny();
  if (scheme !== undefined && schemes[0] && schemes.length === 1) return schemes[0];
  const choices = input.catalogue.schemes.map(({ id }) => id).join(', ');
  throw new InputError(
    `--capture needs one --scheme, for the root servers' names: today's is 5.1. Choose from ${choices}.`,
  );
}

/** Gives the results of `report --capture`, from a capture that has no `cell.json`. */
export async function readCapture(path: string, flags: CaptureFlags): Promise<Results> {
  const scheme = await findScheme(flags);
  const extra = {
    real: readAddresses('root', flags.root),
    alternative: readAddresses('alternative', flags.alternative),
  };
  const both = extra.alternative.find((address) =>
    [extra, ...Object.values(ROOT_ADDRESSES)].some(({ real }) => real.includes(address)),
  );
  if (both)
    throw new InputError(`--alternative: ${both} is in the hints too, so a query to it proves nothing.`);
  return loadForeign(
    path,
    {
      scheme: { id: scheme.id, names: rootNames(scheme), zones: serverZones(scheme) },
      letters: { ...ROOT_ADDRESSES, root: extra },
      // Another testbed's check domains may hold other addresses.
      tests: flags.test
        ? splitAtCommas(flags.test).map(readTest)
        : CHECKS.map((check) => ({ ...check, answer: '' })),
      hosts: readHosts(flags.host ?? []),
    },
    readOptions(flags),
  );
}
