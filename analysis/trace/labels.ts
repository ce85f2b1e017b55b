import { listRootAddresses } from '../results/addresses.ts';
import type { CellRecord } from '../results/cell.ts';

/** A trace is written from one resolver's point of view. A cell's `ResolverRecord` with a `label` will do. */
export interface Viewpoint {
  id: string;
  addresses: string[];
  label(address: string): string;
}

/** Names a cell's hosts: `@a` is letter a at a real address, `@New-A` at its alternative one. */
export function peerLabels({ addresses }: Pick<CellRecord, 'addresses'>): (address: string) => string {
  const labels = new Map<string, string>();
  const add = (name: string, list: string[]) => {
    for (const address of list) if (!labels.has(address)) labels.set(address, `@${name}`);
  };
  for (const { address, letter, kind } of listRootAddresses({ addresses }))
    add(kind === 'real' ? letter : `New-${letter.toUpperCase()}`, [address]);
  add('helper', addresses.helper);
  add('client', addresses.client);
  for (const [name, list] of Object.entries(addresses.others ?? {})) add(name, list);
  return (address) => labels.get(address) ?? address;
}
