import { z } from 'zod';
import { ADDS_UP, addsUp } from './steps/workload.ts';
import { percentage } from './values.ts';

export const populationSchema = z
  .record(z.string(), percentage, 'expected shares by resolver, such as { bind: 60%, unbound: 40% }')
  .refine(addsUp, ADDS_UP)
  .describe(
    'Shares of client queries, by the patterns of --resolver. They weigh the root load, and choose the resolvers that run by default',
  );
