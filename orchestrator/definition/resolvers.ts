import { z } from 'zod';
import { boolean, integer } from '../../zones/from-text.ts';

export const resolverOptionsSchema = z
  .strictObject({
    'edns-size': integer(512, 4096).optional().describe('The EDNS size that they offer servers'),
    minimise: boolean.optional().describe('False turns QNAME minimisation off'),
    'local-root': boolean
      .optional()
      .describe('True has them keep a copy of the root zone, each in its own way'),
  })
  .describe('Settings that every resolver gets');

export const forwarderSchema = z
  .strictObject({ validate: boolean.describe('Whether the forwarder validates') })
  .describe('Each resolver sends all its queries to a forwarder of its own');
