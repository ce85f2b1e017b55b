import type { CellRecord } from './cell.ts';

/** This is what the client got from a resolver that failed, and whether it had asked for the root's keys by then. */
interface Seen {
  rcodes: string[];
  askedForKeys: boolean;
}

/** Gives the cause of a failure that lies in how the resolver was set up, and not in what the root did. */
export function findSetUpCause(cell: CellRecord, resolver: string, seen: Seen): string | undefined {
  if (seen.rcodes.includes('REFUSED')) return 'answered REFUSED to the client';
  const untrusting = cell.details?.untrusting;
  const trustsNoKey = Array.isArray(untrusting) && untrusting.includes(resolver);
  return trustsNoKey && seen.askedForKeys && seen.rcodes.includes('SERVFAIL')
    ? "trusts no key of the lab's root"
    : undefined;
}
