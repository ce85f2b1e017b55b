// This part fits the lab to a config that no driver wrote. The capture must show an ordinary resolver, so the
// resolver's own host translates between the lab's addresses and the config's.

import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { type AddressPair, both } from '../../../common/address-pair.ts';
import { unique } from '../../../common/collections.ts';
import { InputError } from '../../../common/input-error.ts';
import { keyTag } from '../../../zones/key-tag.ts';
import { NETWORKS } from '../../lab/network.ts';
import { LAB_DIR } from '../../paths.ts';
import { runScript } from '../../runner/actions/action.ts';
import type { ResolverDaemon, Scenario } from '../../runner/scenario.ts';
import type { Build } from '../../software/build.ts';
import { anchorsOf } from '../../software/drivers/anchors.ts';
import { rdata } from '../../software/drivers/config-text.ts';
import type { ResolverOptions } from '../../software/drivers/driver.ts';
import { isInPrefix, LOOPBACK, WILDCARD } from '../../software/whole-config/addresses.ts';
import { contentsAfter, findSecrets } from '../../software/whole-config/read.ts';
import type { ConfigUse, Entrance, WholeConfig } from '../../software/whole-config/reading.ts';
import { putTwins, type Twins } from '../../software/whole-config/twins.ts';

/** A driver applies these options, and a whole config has none. */
const DRIVER_OPTIONS: Record<string, (options: ResolverOptions) => unknown> = {
  'a hints file': ({ hintsFile }) => hintsFile,
  'no validation': ({ validate }) => validate === false,
  'no QNAME minimisation': ({ minimise }) => minimise === false,
  'a forwarder': ({ forwardTo }) => forwardTo,
  'an EDNS size': ({ ednsSize }) => ednsSize,
  'a local root': ({ localRoot }) => localRoot,
};

/** The experiments name the twin of KSK-2024 by its tag or its year. */
const LATER_TAGS = [38696, 2024];

/** The first anchor stands for KSK-2017. Masked keys only give a cell its identity, and stand for nothing. */
function twinsOf(options: ResolverOptions): Twins {
  const dataOf = ({ dnskey }: { dnskey: string }) => rdata(dnskey).join(' ');
  const [first, second] = anchorsOf(options).map(dataOf);
  const later = options.rootKeys?.map(dataOf).find((key) => LATER_TAGS.includes(keyTag(key)));
  return options.rootKeys ? { 'KSK-2017': first, 'KSK-2024': later ?? second } : {};
}

const programs = new Map<string, Buffer | undefined>();

/** Gives the program with twins for the keys that it has built in, or nothing if it has none. */
function programWith({ tree, program }: Build, twins: Twins): Buffer | undefined {
  const key = JSON.stringify([tree, program, twins]);
  if (!programs.has(key)) {
    const original = Object.keys(twins).length > 0 ? readFileSync(join(tree, program), 'latin1') : '';
    const changed = putTwins(original, twins);
    programs.set(key, changed === original ? undefined : Buffer.from(changed, 'latin1'));
  }
  return programs.get(key);
}

/** The lab has one user, so every account that the resolver may change to is that user. */
function accountFiles(accounts: string[] = []): Record<string, string> {
  const names = unique(['root', ...accounts.filter((name) => /^[\w.-]+$/.test(name))]);
  return {
    '/etc/passwd': names.map((name) => `${name}:x:0:0::/:/bin/false\n`).join(''),
    '/etc/group': names.map((name) => `${name}:x:0:\n`).join(''),
  };
}

function renderHostScript(
  { addresses }: WholeConfig,
  { client, socket }: Entrance,
  own: AddressPair,
): string {
  const byWildcard = isInPrefix(client, '127/8') ? LOOPBACK : own[4];
  const target = socket.address === WILDCARD ? byWildcard : socket.address;
  const isPresent = (address: string) =>
    [WILDCARD, '::', '::0', '::1', LOOPBACK, ...both(own)].includes(address) || address.includes('%');
  const added = unique([target, ...addresses]).filter((address) => isIP(address) && !isPresent(address));
  const fromClient = `ip saddr ${NETWORKS.resolvers.gateway[4]} meta l4proto { tcp, udp }`;
  return `set -e
    for key in ipv4/conf/all/route_localnet ipv4/ip_nonlocal_bind ipv6/ip_nonlocal_bind; do echo 1 >/proc/sys/net/$key; done
    ${added.map((address) => `ip address replace ${address} dev lo`).join('\n')}
    nft 'table inet fit {
      chain arriving { type nat hook prerouting priority -100; ${fromClient} th dport 53 dnat ip to ${target}:${socket.port}; }
      chain arrived { type nat hook input priority 100; ${fromClient} snat ip to ${client}; }
      chain leaving { type nat hook postrouting priority 100
        oif eth0 ip saddr != ${own[4]} snat ip to ${own[4]}
        oif eth0 ip6 saddr != ${own[6]} snat ip6 to ${own[6]}
      }
    }'`;
}

/** Puts a whole config's files in the lab, and gives what starts its resolver. Without an entrance, that only sleeps. */
export function launchWholeConfig(
  scenario: Scenario,
  host: string,
  build: Build,
  { config, entrance, edits = [] }: ConfigUse,
  options: ResolverOptions,
): Pick<ResolverDaemon, 'files' | 'argv' | 'build' | 'socket' | 'listens'> {
  const unmet = Object.entries(DRIVER_OPTIONS).find(([, isSet]) => isSet(options))?.[0];
  if (unmet)
    throw new InputError(`config: debian leaves a package's files as they are, but this run needs ${unmet}.`);
  if (!entrance) return { files: {}, argv: ['perl', '-e', 'sleep'], build, listens: false };

  const [template, twins] = [`templates/${build.id}`, twinsOf(options)];
  const contents = { ...config.added, ...Object.fromEntries(contentsAfter(config, edits)) };
  for (const [path, content] of Object.entries({ ...contents, ...accountFiles(config.accounts) }))
    scenario.files[`${template}/root${path}`] = Buffer.from(putTwins(content, twins), 'latin1');
  const program = programWith(build, twins);
  if (program) scenario.files[`${template}/program`] = program;
  scenario.beforeResolvers.push(runScript(host, renderHostScript(config, entrance, options.address)));
  const rootFolder = {
    template: `${LAB_DIR}/${template}`,
    folders: [config.workingDir, ...config.files.folders],
    workingDir: config.workingDir,
    hasProgram: program !== undefined,
  };
  return {
    ...{ files: {}, argv: [build.program, ...config.args], socket: entrance.socket },
    build: { ...build, rootFolder, secrets: findSecrets(config) },
  };
}
