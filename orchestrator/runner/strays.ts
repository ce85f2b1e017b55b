// A resolver is known in the capture by its addresses alone. One that shares a host and ignores them sends from the
// host's first address, which belongs to nobody. Its row would then show a resolver that never asked.

import type { Message } from '../../analysis/capture/message.ts';
import { both } from '../../common/address-pair.ts';
import { routedAddresses, type Scenario } from './scenario.ts';

export interface Stray {
  address: string;
  /** These daemons run on the host that it came from. */
  suspects: string[];
}

/** Gives the first stray query from each of the resolvers' hosts. */
export function findStrays(scenario: Scenario, messages: Message[]): Stray[] {
  const daemons = [...scenario.resolvers, ...scenario.supporting];
  const own = new Set(daemons.flatMap(({ address }) => both(address)));
  // Knot DNS looks its host's name up when it starts. Like any query for no server of the lab, that goes nowhere.
  const isReachable = (address: string) =>
    routedAddresses(scenario).has(address) || scenario.gateway.relays?.some((one) => one.address === address);
  const unowned = messages.filter(
    ({ source, destination, response }) => !response && !own.has(source) && isReachable(destination),
  );
  return scenario.hosts.flatMap(({ name, addresses }) => {
    const suspects = daemons.filter(({ host }) => host === name).map((daemon) => daemon.name);
    const stray = unowned.find(({ source }) => addresses.includes(source));
    return stray && suspects.length > 0 ? [{ address: stray.source, suspects }] : [];
  });
}

export const describeStray = ({ address, suspects }: Stray): string =>
  `${suspects.length > 1 ? `One of ${suspects.join(', ')}` : suspects[0]} asked from ${address}, not from its own ` +
  'address, so its queries cannot be told from those of others. Define it as a build, which gives it a host of its own.';
