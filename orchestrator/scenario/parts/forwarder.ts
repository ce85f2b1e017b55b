import { UPSTREAM_ADDRESS } from '../../../zones/addresses.ts';
import { runScript } from '../../runner/actions/action.ts';
import { daemonDir, type Scenario } from '../../runner/scenario.ts';
import type { Build } from '../../software/build.ts';
import type { ResolverOptions } from '../../software/drivers/driver.ts';
import { resolverDriver } from '../../software/drivers/index.ts';
import { addResolver } from './compose.ts';

/**
 * Even with no trust anchor, Unbound asks another server when a signature is missing. A forwarder that
 * does not validate has to pass on what it gets.
 */
export const INDIFFERENT = 'disable-dnssec-lame-check: yes';

const UPSTREAM_PORT = 5300;

/**
 * Adds a supporting resolver, and gives the address to forward to. The gateway relays that address,
 * so the capture shows both legs: to the forwarder, and from it.
 */
export function addForwarder(
  scenario: Scenario,
  build: Build,
  options: Parameters<typeof addResolver>[2] & { name: string },
): string {
  const { address: own } = addResolver(scenario, build, options);
  const relays = scenario.gateway.relays ?? [];
  // An ordinary address like those of the lab's servers, since resolvers refuse special-purpose ranges.
  const address = `185.49.143.${relays.length + 1}`;
  scenario.gateway.relays = [...relays, { address, target: own[4] }];
  scenario.record.others[options.name]?.push(address);
  return address;
}

/**
 * Adds a resolver that only forwards, with a recursive one on its host. That sends from the same addresses, so
 * the capture shows its root traffic as the forwarder's, and nothing of what the two say to each other.
 */
export function addWithUpstream(
  scenario: Scenario,
  build: Build,
  upstream: Build,
  { hintsFile, ednsSize, minimise, ...options }: Omit<ResolverOptions, 'dir' | 'address'>,
): void {
  // A whole config names the upstream itself.
  const forwardTo = options.wholeConfigOf ? undefined : UPSTREAM_ADDRESS;
  const daemon = addResolver(scenario, build, { ...options, forwardTo });
  const { host, address } = daemon;
  const [name, folder] = [`${daemon.name}.upstream`, `${daemon.folder}.upstream`];
  const own = { ...upstream, config: [INDIFFERENT, `port: ${UPSTREAM_PORT}`] };
  const launch = resolverDriver(own).launch(own, {
    ...{ dir: daemonDir(folder), address, hintsFile, ednsSize, minimise },
    ...{ trustAnchor: [], validate: false, quickStart: options.quickStart, debug: options.debug },
  });
  const socket = { address: address[4], port: UPSTREAM_PORT };
  daemon.upstream = { ...launch, name, folder, host, build: own, address, socket };

  const script = `nft 'table ip upstream {
    chain asking { type nat hook output priority -100
      ip daddr ${UPSTREAM_ADDRESS} meta l4proto { tcp, udp } dnat to ${socket.address}:${socket.port}
    }
  }'`;
  scenario.beforeResolvers.push(runScript(host, script));
  scenario.record.notes.push(
    `${build.id} only forwards. The lab gave it an upstream of its own, ${upstream.id} with validation off, which starts and stops with it. The priming and the root traffic in its rows are that upstream's; the validation is its own.`,
  );
}
