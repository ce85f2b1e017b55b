import { type AddressPair, familyOf } from '../../../common/address-pair.ts';
import type { Route } from '../../lab/gateway-rules.ts';
import type { ProxyRule } from '../../programs/proxy/rules.ts';
import type { Listener, ProxyConfig } from '../../programs/proxy/serve.ts';
import { PROXY } from '../../runner/proxy.ts';
import type { Scenario } from '../../runner/scenario.ts';
import { allocateAddress, ensureHost, HELPER_HOST } from './compose.ts';
import { ownProgram } from './own-program.ts';

const CONTROL_PORT = 5380;
const ETHERNET_MTU = 1500;
const TCP_IP_HEADER_BYTES = { 4: 40, 6: 60 };

/** The proxy does little, so optimising its code costs more than it saves, and it needs little room for garbage. */
const NODE_FLAGS = ['--no-opt', '--no-sparkplug', '--max-semi-space-size=1'];

export const proxyProgram = (scenario: Scenario, name: string, config: ProxyConfig) =>
  ownProgram(scenario, 'proxy', name, config, NODE_FLAGS);

/** Gives the proxy's address the TCP segment size of the server behind it. */
function copySegmentSize({ gateway, hosts }: Scenario, server: string, proxy: string): void {
  const mtu = hosts.find(({ addresses }) => addresses.includes(server))?.mtu ?? ETHERNET_MTU;
  const sizes = gateway.clamps.filter(({ address }) => address === server).map(({ size }) => size);
  if (mtu < ETHERNET_MTU) sizes.push(mtu - TCP_IP_HEADER_BYTES[familyOf(server)]);
  if (sizes.length > 0) gateway.clamps.push({ address: proxy, size: Math.min(...sizes) });
}

/**
 * Puts the proxy between the resolvers and these public addresses, with its first rules. Call it once, when
 * the addresses have their routes. The gateway hides which address was asked, so a rule can match on addresses
 * only with `byAddress`, which gives each address listeners of its own.
 */
export function addProxy(
  scenario: Scenario,
  addresses: string[],
  rules: ProxyRule[],
  byAddress = false,
): void {
  const host = ensureHost(scenario, HELPER_HOST);
  const pairs = [allocateAddress(scenario, host)];
  const control = { host: (pairs[0] as AddressPair)[4], port: CONTROL_PORT };
  const listeners: Listener[] = [];
  const known = new Map<string, AddressPair>();
  const listen = (asked: string, target: AddressPair): AddressPair => {
    const [ip, publicAddress] = [familyOf(asked), byAddress ? asked : undefined];
    const key = `${publicAddress} ${target[ip]}`;
    if (!known.has(key)) {
      const index = listeners.filter((listener) => familyOf(listener.host) === ip).length;
      const own = pairs[index] ?? allocateAddress(scenario, host);
      pairs[index] = own;
      known.set(key, own);
      listeners.push({ host: own[ip], port: 53, publicAddress, upstream: { host: target[ip], port: 53 } });
      copySegmentSize(scenario, target[ip], own[ip]);
    }
    return known.get(key) as AddressPair;
  };
  scenario.gateway.routes = scenario.gateway.routes.flatMap((route): Route[] => {
    const proxied = route.addresses.filter((one) => addresses.includes(one));
    const direct = route.addresses.filter((one) => !proxied.includes(one));
    return [
      ...proxied.map((one) => ({
        addresses: [one],
        targets: route.targets.map((target) => listen(one, target)),
      })),
      ...(direct.length > 0 ? [{ ...route, addresses: direct }] : []),
    ];
  });
  const program = proxyProgram(scenario, PROXY, { listeners, rules, control });
  scenario.servers.push({ ...program, name: PROXY, host: host.name, serves: [] });
}
