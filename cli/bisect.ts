import { InputError } from '../common/input-error.ts';
import type { Study } from '../orchestrator/study/study.ts';

/** `git bisect run` skips a commit at 125, and stops at 128. It would take the usual 1 and 2 for a bad commit. */
export const BISECT_EXIT = { broken: 125, badInput: 128 };

/** Provides the resolvers. One that cannot be compiled or found is the commit's fault, and no mistake in the input. */
export async function provideForBisect({ resolvers }: Study): Promise<void> {
  try {
    for (const choice of resolvers) await choice.provide();
  } catch (error) {
    throw error instanceof InputError ? new Error(error.message) : error;
  }
}
