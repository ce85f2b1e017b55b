import { defineConfig } from 'vitest/config';

const minutes = (count: number) => count * 60_000;
const limits = (timeout: number) => ({ testTimeout: timeout, hookTimeout: timeout });
const SOURCE = '{common,cli,zones,analysis,orchestrator,experiments}/**';

/** They start no lab, but run programs that `rootlab setup --for-tests` provides, such as ldns and GnuPG. */
const NEED_TOOLS = [
  'experiments/root-cache/programs/answer.test.ts',
  'common/decompress.test.ts',
  'orchestrator/host/{apt,mmdebstrap}.test.ts',
  'orchestrator/scenario/{read-file,variables}.test.ts',
  'orchestrator/software/sandbox.test.ts',
  'zones/{build,changes,fingerprint,source}.test.ts',
  'zones/read/*.test.ts',
];

/** By default vitest leaves a core idle, which on two cores doubles the time. */
const sideBySide = (name: string, include: string[], exclude: string[] = []) => ({
  test: { name, include, exclude, maxWorkers: '100%', ...limits(minutes(2)) },
});

/** Load bends lab results, so test files that start daemons run one at a time, after the unit tests. */
const alone = (name: string, include: string, groupOrder: number, timeout: number) => ({
  test: { name, include: [include], fileParallelism: false, sequence: { groupOrder }, ...limits(timeout) },
});

export default defineConfig({
  test: {
    coverage: {
      include: [`${SOURCE}/*.ts`],
      exclude: ['**/*.fixture.ts'],
      reporter: ['text-summary', 'html'],
    },
    projects: [
      sideBySide('unit', [`${SOURCE}/*.test.ts`], NEED_TOOLS),
      sideBySide('tools', [...NEED_TOOLS, 'test/no-lab/*.test.ts']),
      alone('lab', 'test/*.test.ts', 1, minutes(8)),
      alone('findings', 'test/findings/*.test.ts', 2, minutes(8)),
      alone('vm', 'test/vm/*.test.ts', 3, minutes(45)),
      alone('source', 'test/source/*.test.ts', 4, minutes(45)),
    ],
  },
});
