import { type AddressPair, familyOf } from '../../common/address-pair.ts';
import { FROM_RESOLVERS } from './delay/delay-path.ts';
import { NETWORKS } from './network.ts';

/** Public addresses, and the lab's servers that answer for them. */
export interface Route {
  addresses: string[];
  /** Each new flow goes to one of them, at random. */
  targets: AddressPair[];
  /** It has too many addresses for one call of nft, so `renderLargeRoute` gives its rules. */
  isLarge?: true;
}

/**
 * An IPv4 address that stands between two daemons on the resolvers' network. Each sees only this
 * address, so what they say to each other crosses the gateway, and is captured.
 */
export interface Relay {
  address: string;
  target: string;
}

/** A load balancer's limit on the TCP segments to and from one server address. */
export interface MssClamp {
  address: string;
  size: number;
}

/** What the gateway drops without a word. The capture still shows what the resolvers sent. */
export type Fault = { drop: 'tcp' };

export interface Gateway {
  routes: Route[];
  clamps: MssClamp[];
  faults: Fault[];
  relays?: Relay[];
}

const HEADER = { 4: 'ip', 6: 'ip6' } as const;
const FAMILIES = [4, 6] as const;

function matchDestinations(addresses: string[]): { ip: 4 | 6; match: string }[] {
  return FAMILIES.flatMap((ip) => {
    const own = addresses.filter((address) => familyOf(address) === ip);
    return own.length > 0 ? [{ ip, match: `${HEADER[ip]} daddr { ${own.join(', ')} }` }] : [];
  });
}

/** Declaring and deleting first replaces the table in one step, and leaves other tables alone. */
function renderTable(name: string, chains: Record<string, { hook?: string; rules: string[] }>): string {
  const body = Object.entries(chains).flatMap(([chain, { hook, rules }]) => [
    `  chain ${chain} {`,
    ...(hook ? [`${hook};`, ...rules] : rules).map((line) => `    ${line}`),
    '  }',
  ]);
  return [`table inet ${name}`, `delete table inet ${name}`, `table inet ${name} {`, ...body, '}\n'].join(
    '\n',
  );
}

function routeRules({ addresses, targets }: Route): string[] {
  return matchDestinations(addresses).map(({ ip, match }) => {
    const choices = targets.map((target, index) => `${index} : ${target[ip]}`).join(', ');
    const to =
      targets.length > 1 ? `numgen random mod ${targets.length} map { ${choices} }` : targets[0]?.[ip];
    return `${match} dnat ${HEADER[ip]} to ${to}`;
  });
}

const clampRules = ({ address, size }: MssClamp): string[] =>
  ['saddr', 'daddr'].map(
    (end) =>
      `${HEADER[familyOf(address)]} ${end} ${address} tcp flags syn tcp option maxseg size set ${size}`,
  );

/** What is meant for the gateway itself, the answers to test queries, always passes. */
const faultRules = ({ drop }: Fault): string[] =>
  FAMILIES.map(
    (ip) =>
      `${FROM_RESOLVERS} ${HEADER[ip]} daddr != ${NETWORKS.resolvers.gateway[ip]} ${drop} dport 53 drop`,
  );

export const renderFaults = (faults: Fault[]): string =>
  renderTable('rootlab_faults', {
    faults: { hook: 'type filter hook prerouting priority -450', rules: faults.flatMap(faultRules) },
  });

/** Without privileges, one call of nft can load about 10,000 addresses. */
const ADDRESSES_AT_ONCE = 3000;

/** Gives the input of several calls of nft. The other routes come first, and so keep their addresses. */
export function renderLargeRoute({ addresses, targets }: Route): string[] {
  const chains = {
    balance: { rules: [] },
    forwarded: { hook: 'type nat hook prerouting priority -90', rules: ['jump balance'] },
  };
  const parts = Array.from({ length: Math.ceil(addresses.length / ADDRESSES_AT_ONCE) }, (_, index) =>
    routeRules({
      targets,
      addresses: addresses.slice(index * ADDRESSES_AT_ONCE, (index + 1) * ADDRESSES_AT_ONCE),
    })
      .map((rule) => `add rule inet rootlab_large balance ${rule}\n`)
      .join(''),
  );
  return [renderTable('rootlab_large', chains), ...parts];
}

export function renderGatewayRules(gateway: Gateway): string {
  const { relays = [] } = gateway;
  const routing = renderTable('rootlab', {
    balance: {
      rules: [
        ...gateway.routes.filter(({ isLarge }) => !isLarge).flatMap(routeRules),
        ...relays.map(({ address, target }) => `ip daddr ${address} dnat ip to ${target}`),
      ],
    },
    forwarded: { hook: 'type nat hook prerouting priority -100', rules: ['jump balance'] },
    own: { hook: 'type nat hook output priority -100', rules: ['jump balance'] },
    relay: {
      hook: 'type nat hook postrouting priority 100',
      rules: relays.map(({ address, target }) => `ip daddr ${target} ct status dnat snat ip to ${address}`),
    },
    clamp: { hook: 'type filter hook forward priority -150', rules: gateway.clamps.flatMap(clampRules) },
  });
  return routing + renderFaults(gateway.faults);
}
