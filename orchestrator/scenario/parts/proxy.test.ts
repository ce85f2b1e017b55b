import { expect, test, vi } from 'vitest';
import { allocateAddress, emptyScenario, ensureHost } from './compose.ts';
import { addProxy } from './proxy.ts';

// The real one reads the bundle, which unit tests do not build.
vi.mock('./own-program.ts', () => ({ ownProgram: (_scenario, _bundle, _name, config) => ({ config }) }));

const PROXIED = ['192.0.2.1', '192.0.2.2', '2001:db8::1'];

function build(byAddress) {
  const scenario = emptyScenario();
  const server = allocateAddress(scenario, ensureHost(scenario, 'root1', { mtu: 1280 }));
  scenario.gateway.routes.push({ addresses: [...PROXIED, '192.0.2.3'], targets: [server] });
  scenario.gateway.clamps.push({ address: server[4], size: 1000 });
  addProxy(scenario, PROXIED, [], byAddress);
  const { listeners } = scenario.servers[0].config;
  const targetOf = (address) =>
    scenario.gateway.routes.find(({ addresses }) => addresses.includes(address)).targets[0][
      address.includes(':') ? 6 : 4
    ];
  const listenerOf = (address) => listeners.find(({ host }) => host === targetOf(address));
  return { scenario, server, listeners, targetOf, listenerOf };
}

test('only the given addresses lead to the proxy, and from there to their server in the same IP family', () => {
  const { server, listeners, targetOf, listenerOf } = build(false);
  expect(PROXIED.map((address) => listenerOf(address).upstream.host)).toEqual([
    server[4],
    server[4],
    server[6],
  ]);
  expect(listeners).toHaveLength(2);
  expect(targetOf('192.0.2.3')).toBe(server[4]);
});

test('with `byAddress`, each listener knows the address that was asked', () => {
  const { listenerOf } = build(true);
  expect(PROXIED.map((address) => listenerOf(address).publicAddress)).toEqual(PROXIED);
});

test("the proxy keeps the segment size that its server's clamp or MTU gives", () => {
  const { scenario, targetOf } = build(false);
  expect(scenario.gateway.clamps.slice(1)).toEqual([
    { address: targetOf('192.0.2.1'), size: 1000 },
    { address: targetOf('2001:db8::1'), size: 1220 },
  ]);
});
