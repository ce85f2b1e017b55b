import { type JunitCase, renderSuites } from '../../../analysis/junit.ts';
import { DEFAULT_CONDITIONS } from '../../../analysis/results/conditions.ts';
import { basisOf } from './checks.ts';
import type { Score, Scorecard } from './scores.ts';

function caseOf({ check, result, reason, trace, capture, simulated }: Score): JunitCase {
  const outcomes = {
    pass: { result: 'passed' },
    fail: { result: 'failure', type: check.level },
    'not applicable': { result: 'skipped' },
    error: { result: 'error', type: 'lab' },
  } as const;
  const output = [
    reason,
    capture && `Capture: ${capture}`,
    simulated && 'The server is simulated.',
    ...trace,
  ];
  return {
    name: `${check.id}: ${check.title} (${basisOf(check)})`,
    ...outcomes[result],
    message: reason,
    output: output.filter(Boolean).join('\n'),
  };
}

/** Writes a suite for each resolver and config, and a test case for each check. */
export const renderJunit = (cards: Scorecard[]): string =>
  renderSuites(
    'rootlab check',
    cards.map(({ resolver, config, scores }) => ({
      name: config === DEFAULT_CONDITIONS.config ? resolver : `${resolver} (${config})`,
      properties: { config },
      cases: scores.map(caseOf),
    })),
  );
