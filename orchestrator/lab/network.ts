import type { AddressPair } from '../../common/address-pair.ts';

/** The study's two networks. The gateway has the first address of each. */
export const NETWORKS = {
  resolvers: { gateway: { 4: '172.20.0.1', 6: 'fd00::20:0:1' }, prefix: { 4: 24, 6: 96 } },
  servers: { gateway: { 4: '172.21.0.1', 6: 'fd00::21:0:1' }, prefix: { 4: 16, 6: 96 } },
} as const;

const FIRST_HOST = 3;

/** How many resolvers fit on their network. */
export const MAX_RESOLVERS = 250;

/** The client sends each resolver's workload from one of these ports, which the capture leaves out. */
export const WORKLOAD_PORTS = { first: 2000, last: 2000 + MAX_RESOLVERS };

export function resolverAddress(index: number): AddressPair {
  const host = FIRST_HOST + index;
  return { 4: `172.20.0.${host}`, 6: `fd00::20:0:${host}` };
}

export function serverAddress(index: number): AddressPair {
  const [high, low] = [1 + Math.floor(index / 250), 1 + (index % 250)];
  return { 4: `172.21.${high}.${low}`, 6: `fd00::21:${high}:${low}` };
}
