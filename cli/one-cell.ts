import { InputError } from '../common/input-error.ts';
import { type Combination, combine } from '../orchestrator/study/combinations.ts';
import type { Study } from '../orchestrator/study/study.ts';

/** The only cell of a study, repeats aside, for a command that cannot take several. */
export function oneCell(study: Study, command: string): Combination {
  const all = combine({ ...study, repeat: 1 });
  if (all[0] && all.length === 1) return all[0];
  throw new InputError(
    `${command} takes one cell, and these flags give ${all.length}. Name one scheme, one server and one value of each condition.`,
  );
}
