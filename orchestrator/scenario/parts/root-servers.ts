import { type AddressPair, both } from '../../../common/address-pair.ts';
import { digest } from '../../../common/digest.ts';
import type { Host } from '../../lab/lab.ts';
import { type Rules, upstreamEdnsSize } from '../../programs/proxy/priming/rules.ts';
import type { ProxyConfig } from '../../programs/proxy/serve.ts';
import type { Scenario } from '../../runner/scenario.ts';
import type { ServerOptions } from '../../software/drivers/driver.ts';
import { behaviourOf, type ReadySetup } from '../../study/plan.ts';
import { addServer, allocateAddress, ensureHost, type Zone } from './compose.ts';
import { CONFIG_FILE, renderConfig } from './own-program.ts';
import { proxyProgram } from './proxy.ts';

type RootOptions = Pick<ServerOptions, 'primary'>;

const DEFAULT_EDNS_SIZE = 1232;

/** Set-ups share a host unless they differ in what belongs to a machine. */
function hostFor(scenario: Scenario, { mtu = 1500, box }: ReadySetup): Host {
  const roots = scenario.hosts.filter(({ name }) => name.startsWith('root'));
  const alike = roots.find((host) => host.mtu === mtu && host.box === box);
  return alike ?? ensureHost(scenario, `root${roots.length + 1}`, { mtu, box });
}

/** Gives the real server behind a simulated set-up. Set-ups that are not simulated may share it. */
function upstreamOf(setup: ReadySetup, rules: Rules): ReadySetup {
  const size = upstreamEdnsSize(rules);
  const settings = { ...(size === DEFAULT_EDNS_SIZE ? {} : { ednsSize: size }), ...setup.settings };
  return { ...setup, settings, rules: undefined, mss: undefined };
}

/** One proxy simulates all of a host's set-ups, but each confidential set-up has its own. */
function addSimulated(
  scenario: Scenario,
  host: Host,
  { alias }: ReadySetup,
  rules: Rules,
  upstream: AddressPair,
) {
  const name = alias ? `confidential-proxy-${scenario.servers.length}` : `proxy-${host.name}`;
  let daemon = scenario.servers.find((server) => server.name === name);
  if (!daemon) {
    const program = proxyProgram(scenario, name, { listeners: [], rules: [] });
    daemon = { ...program, name, host: host.name, alias, serves: [], dependent: true };
    scenario.servers.push(daemon);
  }
  const address = allocateAddress(scenario, host);
  const config: ProxyConfig = JSON.parse(daemon.files[CONFIG_FILE] ?? '');
  // Each IP family has its own upstream address, since NSD orders the glue of referrals by the query's family.
  for (const ip of [4, 6] as const)
    config.listeners.push({ host: address[ip], port: 53, upstream: { host: upstream[ip], port: 53 } });
  config.rules.push({
    id: address[4],
    match: { addresses: both(address) },
    action: { kind: 'simulate', rules },
  });
  daemon.files[CONFIG_FILE] = renderConfig(config);
  daemon.serves.push({ address, zones: ['.'] });
  return address;
}

/**
 * Gives a function that puts a set-up with these zones in the lab, and says where it answers. Servers
 * keep no state, so set-ups that would run the same process with the same zones share one.
 */
export function rootServerPool(
  scenario: Scenario,
  options: RootOptions = {},
): (setup: ReadySetup, zones: Zone[]) => AddressPair {
  const running = new Map<string, AddressPair>();
  const once = (setup: ReadySetup, zones: Zone[], start: () => AddressPair) => {
    const key = digest([behaviourOf(setup), setup.alias, zones.map(({ fileName }) => fileName)]);
    const address = running.get(key) ?? start();
    running.set(key, address);
    return address;
  };

  const place = (setup: ReadySetup, zones: Zone[]): AddressPair =>
    once(setup, zones, () => {
      const { build, settings, alias, mss = {} } = setup;
      const host = hostFor(scenario, setup);
      const name = `${alias ? 'confidential' : setup.id}-${scenario.servers.length + 1}`;
      const address = setup.rules
        ? addSimulated(scenario, host, setup, setup.rules, place(upstreamOf(setup, setup.rules), zones))
        : addServer(scenario, { ...options, name, host, build, settings, zones, alias });
      for (const ip of [4, 6] as const) {
        const size = mss[ip];
        if (size) scenario.gateway.clamps.push({ address: address[ip], size });
      }
      return address;
    });
  return place;
}
