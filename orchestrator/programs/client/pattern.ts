/** In a template's name, this stands for a running number. */
export const NUMBER = '{n}';

export type QueryFlag = 'rd' | 'ad' | 'do' | 'cd';

/** A template describes one query, which always has EDNS. Times are in seconds. */
export interface QueryTemplate {
  /** The name is absolute, such as `example.` or `probe-{n}.`. */
  name: string;
  /** The type is a mnemonic such as `AAAA`, or `TYPE65`. */
  type: string;
  flags: QueryFlag[];
  /** After this much silence the query is unanswered. */
  timeout: number;
  /** This wait follows its response or timeout, in a pattern that has no `interval`. */
  pause?: number;
}

/** Describes any number of queries in a few bytes. */
export interface QueryPattern {
  /** These queries make up one round. */
  queries: QueryTemplate[];
  /** There are this many rounds, or else one. */
  count?: number;
  /** The running numbers start here, or else at 1. Each query whose name holds `NUMBER` takes the next. */
  first?: number;
  /** After this number the running numbers start again at 1. */
  wrap?: number;
  /** Queries are this many seconds apart. Without it, each query waits for the end of the one before. */
  interval?: number;
  /** Without it, a query goes over UDP, and again over TCP if its response is truncated. */
  transport?: 'udp' | 'tcp';
}

/** A lane holds the queries for one resolver. */
export interface Lane extends QueryPattern {
  /** The client speaks only IPv4. */
  address: string;
  port?: number;
  /** The first query waits this many seconds. */
  delay?: number;
}

const countNumbered = (queries: QueryTemplate[]) =>
  queries.filter(({ name }) => name.includes(NUMBER)).length;

export const countQueries = ({ queries, count = 1 }: QueryPattern): number => queries.length * count;

/** Counts the running numbers that a pattern takes. */
export const countNumbers = ({ queries, count = 1 }: QueryPattern): number => countNumbered(queries) * count;

/** Gives a pattern's query at this index, from 0 and below `countQueries`, with its number filled in. */
export function queryAt({ queries, first = 1, wrap = Infinity }: QueryPattern, index: number): QueryTemplate {
  const position = index % queries.length;
  const template = queries[position] as QueryTemplate;
  if (!template.name.includes(NUMBER)) return template;
  const round = Math.floor(index / queries.length);
  const number = first + round * countNumbered(queries) + countNumbered(queries.slice(0, position));
  return { ...template, name: template.name.replaceAll(NUMBER, String(((number - 1) % wrap) + 1)) };
}
