import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { peerLabels, type Viewpoint } from './labels.ts';

/** Names go to a terminal, and a results folder may be somebody else's. */
const name = z.string().regex(/^\P{C}+$/u);
const addresses = z.array(z.string());

const hostsSchema = z.object({
  resolvers: z.array(z.object({ id: name, addresses })),
  addresses: z.object({
    client: addresses,
    helper: addresses,
    letters: z.record(name, z.object({ real: addresses, alternative: addresses })),
    others: z.record(name, addresses).optional(),
  }),
});

/** Gives the resolvers of a `cell.json`, or null if it cannot be read. A trace then shows addresses. */
export async function readViewpoints(path: string): Promise<Viewpoint[] | null> {
  try {
    const cell = hostsSchema.parse(JSON.parse((await readFile(path, 'utf8')).replace(/^\uFEFF/, '')));
    const label = peerLabels(cell);
    return cell.resolvers.map((resolver) => ({ ...resolver, label }));
  } catch {
    return null;
  }
}
