import type { CellRecord } from './cell.ts';

type Cell = Pick<CellRecord, 'addresses'>;

/** A `real` address is one of the hints. An `alternative` one is the lab's own, which only the root zone gives. */
const KINDS = ['real', 'alternative'] as const;

/** Gives every address at which a root server of the cell answers, letter by letter, the real ones first. */
export const listRootAddresses = ({ addresses }: Cell) =>
  Object.entries(addresses.letters).flatMap(([letter, own]) =>
    KINDS.flatMap((kind) => own[kind].map((address) => ({ address, letter, kind }))),
  );

/** Gives the cell's root addresses, or those of one kind. */
export const rootAddresses = (cell: Cell, kind?: (typeof KINDS)[number]): Set<string> =>
  new Set(listRootAddresses(cell).flatMap((one) => (!kind || one.kind === kind ? one.address : [])));

/** Gives the letter of each of the cell's root addresses. */
export const lettersByAddress = (cell: Cell): Map<string, string> =>
  new Map(listRootAddresses(cell).map(({ address, letter }) => [address, letter]));
