import { typeNumber } from '../../../analysis/capture/types.ts';
import { encodeQuery, FLAG, optRecord, parseName } from '../dns/message.ts';
import type { QueryTemplate } from './pattern.ts';

const EDNS_SIZE = 1232;
const HEADER_FLAGS = { rd: FLAG.RD, ad: FLAG.AD, cd: FLAG.CD, do: 0 };

export type Query = Pick<QueryTemplate, 'name' | 'type' | 'flags'>;

export function toWire({ name, type, flags }: Query, id: number): Buffer {
  const bits = flags.reduce((all, flag) => all | HEADER_FLAGS[flag], 0);
  return encodeQuery(id, bits, parseName(name), typeNumber(type), optRecord(EDNS_SIZE, flags.includes('do')));
}
