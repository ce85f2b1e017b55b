import { type Command, Option } from 'commander';
import type { Need } from '../orchestrator/host/need.ts';
import { HOST_NEEDS, TEST_NEEDS } from '../orchestrator/host/needs.ts';

/** Each back end has these needs on top of `HOST_NEEDS`. */
const BACKEND_NEEDS: Record<string, () => Promise<Need[]>> = {
  netns: async () => [],
  vagrant: async () => (await import('../orchestrator/lab/vagrant/needs.ts')).VAGRANT_NEEDS,
};

export interface NeedOptions {
  backend: string;
  forTests?: boolean;
}

/** These are the flags that `setup` and `doctor` share. */
export const withNeedOptions = (command: Command): Command =>
  command
    .addOption(
      new Option('--backend <name>', 'the back end to get ready for')
        .choices(Object.keys(BACKEND_NEEDS))
        .default('netns'),
    )
    .option('--for-tests', "also include the tools that rootlab's own tests need");

export async function needsFor({ backend, forTests }: NeedOptions): Promise<Need[]> {
  return [...HOST_NEEDS, ...((await BACKEND_NEEDS[backend]?.()) ?? []), ...(forTests ? TEST_NEEDS : [])];
}
