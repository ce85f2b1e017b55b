import { groupBy, sum } from '../../common/collections.ts';
import type { Message } from '../capture/message.ts';
import { lettersByAddress } from '../results/addresses.ts';
import type { CellRecord, ResolverRecord } from '../results/cell.ts';
import { mapConditions } from '../results/conditions.ts';

/** A load counts what resolvers asked of the root, all letters together. */
export interface Load {
  queries: number;
  /** This many of the `queries` came over TCP. */
  tcpQueries: number;
  queryBytes: number;
  responseBytes: number;
}

type ResolverInCell = { cell: CellRecord; resolver: ResolverRecord };

export const emptyLoad = (): Load => ({ queries: 0, tcpQueries: 0, queryBytes: 0, responseBytes: 0 });

/** Gives the letter that a message of these resolvers counts for, at a real or an alternative address. */
export function letterFinder(
  cell: CellRecord,
  resolvers: ResolverRecord[],
): (message: Message) => string | undefined {
  const clients = new Set(resolvers.flatMap(({ addresses }) => addresses));
  const letters = lettersByAddress(cell);
  return ({ response, source, destination, malformed }) =>
    !malformed && clients.has(response ? destination : source)
      ? letters.get(response ? source : destination)
      : undefined;
}

/** Adds up the load that one resolver put on the root, counted as RSSAC002 counts. */
export function rootLoad(
  cell: CellRecord,
  resolver: ResolverRecord,
  messages: Message[],
  load = emptyLoad(),
) {
  for (const { response, transport, size } of messages.filter(letterFinder(cell, [resolver]))) {
    load[response ? 'responseBytes' : 'queryBytes'] += size;
    if (!response) load.queries++;
    if (!response && transport === 'tcp') load.tcpQueries++;
  }
  return load;
}

/** Gives all that sets a run apart, other than its scheme and repeat. */
export function circumstances({ cell, resolver }: ResolverInCell): Record<string, string> {
  return {
    experiment: cell.case ? `${cell.experiment}/${cell.case}` : cell.experiment,
    server: cell.server.id,
    resolver: resolver.id,
    ...mapConditions((name) => String(cell.conditions[name])),
    wait: String(cell.wait),
    'root zone': cell.rootZone,
    'back end': cell.backend,
  };
}

function meanLoad(loads: Load[]): Load {
  const mean = emptyLoad();
  for (const field of Object.keys(mean) as (keyof Load)[])
    mean[field] = sum(loads.map((load) => load[field])) / loads.length;
  return mean;
}

/**
 * Gives each scheme's mean load of one run, like for like: only circumstances that ran under every scheme
 * count, and each counts once, however often it was repeated. The list is empty if the schemes share none.
 */
export function loadByScheme(runs: (ResolverInCell & { load: Load })[]) {
  const sound = runs.filter(({ cell, resolver }) => !cell.error && !resolver.error);
  const schemes = [...groupBy(sound, ({ cell }) => cell.scheme.id)].map(([scheme, own]) => ({
    scheme,
    repeats: groupBy(own, (run) => JSON.stringify([circumstances(run), run.resolver.fingerprint])),
  }));
  const isShared = (key: string) => schemes.every(({ repeats }) => repeats.has(key));
  return schemes.flatMap(({ scheme, repeats }) => {
    const loads = [...repeats]
      .filter(([key]) => isShared(key))
      .map(([, same]) => same.map(({ load }) => load));
    return loads.length > 0 ? [{ scheme, runs: loads.flat().length, ...meanLoad(loads.map(meanLoad)) }] : [];
  });
}
