type Line = string | false | undefined;

/** Joins the lines of a config, leaving out those whose condition did not hold. */
export const lines = (...parts: (Line | Line[])[]): string =>
  `${parts
    .flat()
    .filter((line) => typeof line === 'string')
    .join('\n')}\n`;

export const indent = (...parts: (Line | Line[])[]): Line[] =>
  parts.flat().map((line) => typeof line === 'string' && line.replace(/^/gm, '  '));

/** The last four fields of a DS or DNSKEY record, with any spaces taken out of the digest or key. */
export function rdata(record: string): [string, string, string, string] {
  const match = /\s(?:DS|DNSKEY)\s+(\d+)\s+(\d+)\s+(\d+)\s+([^;]+)/.exec(record);
  if (!match) throw new Error(`Expected a DS or DNSKEY record as the trust anchor, got "${record}"`);
  const [, first = '', second = '', third = '', rest = ''] = match;
  return [first, second, third, rest.replace(/\s/g, '')];
}

/** The root's DS record in its plainest form, which every release of every family reads. */
export const plainDs = (record: string): string => `. IN DS ${rdata(record).join(' ')}`;
