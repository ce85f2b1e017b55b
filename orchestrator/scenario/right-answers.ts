import type { CellRecord } from '../../analysis/results/cell.ts';
import { CHECKS } from '../../zones/addresses.ts';
import { PROBE } from '../definition/steps/ask.ts';
import type { CasePlan } from './plan.ts';

/** Gives the one address that the lab's zones give this name. */
function addressIn({ zones, definition }: CasePlan, name: string, type: string): string | undefined {
  if (definition.signatures) return undefined;
  const usual = CHECKS.filter((check) => !zones.some(({ origin }) => origin === check.name));
  const all = [
    ...usual.map(({ answer, ...check }) => ({ ...check, data: answer })),
    ...zones.flatMap(({ records = [] }) => records),
  ];
  const found = all.filter((record) => record.name === name && record.type === type);
  return found.length === 1 && ['A', 'AAAA'].includes(type) ? found[0]?.data : undefined;
}

/**
 * Gives the `tests` of `cell.json`, which are the steps' questions that have one right answer. That is the answer which
 * the step expects, or else the name's address in the zones.
 */
export const testsOf = (plan: CasePlan): CellRecord['tests'] =>
  plan.steps.flatMap(({ asks, expectations }) => {
    const expected = expectations?.[0]?.[1].answer;
    const named = asks?.questions.filter(({ name }) => name !== PROBE) ?? [];
    return named.flatMap(({ name, type }) => {
      const [answer, ...more] = expected ?? [addressIn(plan, name, type)];
      return answer === undefined || more.length > 0 ? [] : [{ name, type, answer }];
    });
  });
