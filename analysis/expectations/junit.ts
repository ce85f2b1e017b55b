import { groupsOf } from '../../common/collections.ts';
import { type JunitCase, renderSuites } from '../junit.ts';
import type { Run } from '../results/row.ts';
import { unpackTrace } from '../results/trace.ts';

const RESULTS: Record<string, JunitCase['result']> = { pass: 'passed', fail: 'failure' };

function caseOf({ row, place, trace }: Run): JunitCase {
  const where = [place.scheme, place.server, place.context, row.repeat > 1 && `repeat ${row.repeat}`];
  const result = row.status === 'error' ? 'error' : (RESULTS[String(row.result)] ?? 'skipped');
  const message = row.error ?? String(row.reason ?? 'The step has no expectation.');
  const messages = result === 'failure' ? unpackTrace(trace).map((step) => step.join(' ')) : [];
  return {
    name: `${place.case || row.experiment} (${where.filter(Boolean).join(', ')})`,
    ...{ result, message, type: result === 'error' ? 'lab' : undefined },
    output: [message, row.capture && `Capture: ${row.capture}`, ...messages].filter(Boolean).join('\n'),
  };
}

/** Writes a suite for each resolver, and a test case for each row. */
export const renderJunit = (title: string, runs: Run[]): string =>
  renderSuites(
    title,
    groupsOf(runs, ({ place }) => place.resolver).map((own) => ({
      name: own[0].place.resolver,
      cases: own.map(caseOf),
    })),
  );
