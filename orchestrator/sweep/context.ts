import { BACKENDS } from '../lab/backends.ts';
import type { Backend, HostNeeds } from '../lab/lab.ts';
import type { Experiment } from '../scenario/experiment.ts';
import { type Context, provideSoftware, type Software } from '../study/plan.ts';
import type { Study } from '../study/study.ts';

/** A box of another operating system brings its own build, and a cell's identity has to name that one. */
async function adoptBoxBuilds(backend: Backend, { resolvers, helper, setups }: Software): Promise<void> {
  const all = [...setups.values()];
  if (!backend.buildOn || all.every(({ box }) => !box)) return;
  const hosts: HostNeeds[] = [
    { network: 'resolvers', builds: resolvers },
    { network: 'servers', builds: [helper] },
    ...all.map(
      ({ build, box, rules }): HostNeeds => ({
        network: 'servers',
        builds: [build],
        box,
        needsNode: Boolean(rules),
      }),
    ),
  ];
  await backend.prepare(hosts, console.error);
  for (const setup of all) if (setup.box) setup.build = backend.buildOn(setup.box, setup.build);
}

/** Loads the study's back end, and fetches or compiles its builds. */
export async function makeContext(
  experiment: Pick<Experiment, 'id' | 'software'>,
  study: Study,
  options: Record<string, string> = {},
): Promise<Context> {
  const backend = await BACKENDS[study.backend]?.();
  if (!backend) throw new Error(`Unknown back end ${study.backend}.`);
  const software = { ...(await provideSoftware(study)), ...(await experiment.software?.(study)) };
  await adoptBoxBuilds(backend, software);
  return { experiment: experiment.id, options, software, backend };
}
