import { defineConfig, type TestUserConfig } from 'vitest/config';

const minutes = (count: number) => count * 60_000;
const SOURCE = '{common,cli,zones,analysis,orchestrator,experiments}/**';

/** They start no lab, but run programs that `rootlab setup --for-tests` provides, such as ldns and GnuPG. */
const NEED_TOOLS = [
  'experiments/root-cache/programs/answer.test.ts',
  'experiments/explain/shrink.test.ts',
  'common/decompress.test.ts',
  'orchestrator/host/{apt,mmdebstrap}.test.ts',
  'orchestrator/lab/clock/clock.test.ts',
  'orchestrator/definition/{ambiguity,print}.test.ts',
  'orchestrator/scenario/{load,plan-case,compile}.test.ts',
  'orchestrator/software/sandbox.test.ts',
  'zones/{build,changes,fingerprint,keys,source}.test.ts',
  'zones/read/*.test.ts',
];

/** They measure round trips or depend on how many cells the machine has room for. */
const NEED_IDLE_MACHINE = ['test/{delay,shared-lab}.test.ts'];

/** Projects run in the order of `groupOrder`, and `maxWorkers` of a project's files run at once. */
const project = (name: string, options: TestUserConfig & { groupOrder: number; timeout: number }) => {
  const { groupOrder, timeout, ...rest } = options;
  return { test: { name, sequence: { groupOrder }, testTimeout: timeout, hookTimeout: timeout, ...rest } };
};

/** By default vitest leaves a core idle, which on two cores doubles the time. */
const NO_LAB = { groupOrder: 0, maxWorkers: '100%', timeout: minutes(2) };

/** These labs are small and mostly wait. As in a sweep, a cell that the others disturb is run again. */
const SMALL_LABS = { groupOrder: 1, maxWorkers: 4, maxConcurrency: 3, timeout: minutes(4) };

/** Load bends lab results, so these files run one at a time. */
const alone = (groupOrder: number, limit: number) => ({ groupOrder, maxWorkers: 1, timeout: minutes(limit) });

export default defineConfig({
  test: {
    coverage: {
      include: [`${SOURCE}/*.ts`],
      exclude: ['**/*.fixture.ts'],
      reporter: ['text-summary', 'html'],
    },
    projects: [
      project('unit', { include: [`${SOURCE}/*.test.ts`], exclude: NEED_TOOLS, ...NO_LAB }),
      project('tools', { include: [...NEED_TOOLS, 'test/no-lab/*.test.ts'], ...NO_LAB }),
      project('lab', { include: ['test/*.test.ts'], exclude: NEED_IDLE_MACHINE, ...SMALL_LABS }),
      project('idle', { include: NEED_IDLE_MACHINE, ...alone(2, 4) }),
      project('findings', { include: ['test/findings/*.test.ts'], ...alone(3, 8) }),
      project('vm', { include: ['test/vm/*.test.ts'], ...alone(4, 45) }),
      project('source', { include: ['test/source/*.test.ts'], ...alone(5, 45) }),
    ],
  },
});
