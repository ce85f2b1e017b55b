import type { CellRecord } from '../results/cell.ts';

/** Names a cell's hosts: `@a` is letter a at a real address, `@New-A` at its alternative one. */
export function peerLabels({ addresses }: Pick<CellRecord, 'addresses'>): (address: string) => string {
  const labels = new Map<string, string>();
  const add = (name: string, list: string[]) => {
    for (const address of list) if (!labels.has(address)) labels.set(address, `@${name}`);
  };
  for (const [letter, { real, alternative }] of Object.entries(addresses.letters)) {
    add(letter, real);
    add(`New-${letter.toUpperCase()}`, alternative);
  }
  add('helper', addresses.helper);
  add('client', addresses.client);
  for (const [name, list] of Object.entries(addresses.others ?? {})) add(name, list);
  return (address) => labels.get(address) ?? address;
}
