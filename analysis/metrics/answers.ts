import { absolute } from '../../common/dns-names.ts';
import { canonicalAddress } from '../capture/address.ts';
import type { Message } from '../capture/message.ts';
import { readRecords } from '../capture/records.ts';

/** `answer` is the address or name that answers the question. If it is empty, any record of the type will do. */
export interface RightAnswer {
  name: string;
  type: string;
  answer: string;
}

/**
 * Tells whether a response is NOERROR, is not truncated, and holds the answer, under the name asked for or at the
 * end of its CNAMEs. With `only`, it must hold no other record of that type.
 */
export function isRightAnswer(
  response: Message | undefined,
  { name, type, answer }: RightAnswer,
  { only = false } = {},
): boolean {
  if (response?.rcode !== 0 || response.flags.tc) return false;
  const records = readRecords(response).answer;
  const aliases = type === 'CNAME' ? [] : records.filter((record) => record.type === 'CNAME');
  let owner = absolute(name);
  // A step for each alias reaches the end of any chain, and also ends a loop.
  for (const _ of aliases) owner = aliases.find((alias) => alias.name === owner)?.data ?? owner;
  const wanted = canonicalAddress(answer) ?? answer;
  const fits = records
    .filter((record) => record.type === type)
    .map((record) => record.name === owner && (!answer || record.data === wanted));
  return fits.includes(true) && !(only && fits.includes(false));
}
