/** This is one record of class IN, in zone-file words. Names are absolute and in lower case. */
export interface ZoneRecord {
  name: string;
  ttl: number;
  type: string;
  data: string;
}

export const formatRecord = ({ name, ttl, type, data }: ZoneRecord): string =>
  `${name}\t${ttl}\tIN\t${type}\t${data}`;

export const formatRecords = (records: ZoneRecord[]): string =>
  records.map((record) => `${formatRecord(record)}\n`).join('');

/** Reads what ldns prints: a record a line, in fields parted by tabs, with a comment after each key. */
export function parseLdnsOutput(text: string): ZoneRecord[] {
  return text
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith(';'))
    .map((line) => {
      const [name = '', ttl, , type = '', ...data] = line.split('\t');
      return {
        name,
        ttl: Number(ttl),
        type,
        data: data
          .join('\t')
          .replace(/;\{[^"]*$/, '')
          .trim(),
      };
    });
}

export const addressRecords = (name: string, ttl: number, addresses: string[]): ZoneRecord[] =>
  addresses.map((data) => ({ name, ttl, type: data.includes(':') ? 'AAAA' : 'A', data }));

export const isAddress = ({ type }: ZoneRecord): boolean => type === 'A' || type === 'AAAA';

/** The type that a signature covers, or the record's own. */
export const coveredType = ({ type, data }: ZoneRecord): string =>
  type === 'RRSIG' ? data.slice(0, data.indexOf(' ')) : type;
