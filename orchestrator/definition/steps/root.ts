import { z } from 'zod';
import { boolean, listOf, word } from '../../../zones/from-text.ts';
import { keyNames } from '../keys.ts';
import { recordsSchema } from '../records.ts';
import { letters, nameAndType, text, wordsOf } from '../values.ts';

export const rootSchema = z.strictObject({
  records: recordsSchema.optional(),
  remove: listOf(nameAndType)
    .optional()
    .describe('Removes NAME, with all below it, or NAME TYPE, before records are added'),
  publish: keyNames.optional().describe('The keys in the DNSKEY set'),
  sign: keyNames.optional().describe('The keys that sign'),
  revoke: wordsOf(text, 0).optional().describe('The published keys that have the REVOKE flag'),
  zonemd: boolean.optional().describe('Whether the root has a ZONEMD record'),
  letters: letters.optional().describe('Only these letters get the change'),
});

export type RootChange = z.output<typeof rootSchema>;

export const copySchema = z.strictObject({
  ...rootSchema.pick({ records: true, remove: true }).shape,
  serial: word(['newer', 'older']).optional().describe('Its serial, against that of the last copy (newer)'),
  'after-signing': recordsSchema
    .optional()
    .describe('Records that replace those of their name and type in the signed zone'),
  available: boolean.optional().describe('False has the copy host refuse every packet'),
});
