import { expect, it } from 'vitest';
import { makeFolder } from '../../analysis/results/folder.fixture.ts';
import { loadResults } from '../../analysis/results/load.ts';
import { summarizeChecks } from './summary.ts';

const { runs } = await loadResults([makeFolder({ runs: { r: 'green' } })]);
const summarize = (...rows) =>
  summarizeChecks(rows.map((row) => ({ ...runs[0], row: { ...runs[0].row, ...row } })));
const must = (result) => ({ variant: 'retry-elsewhere', level: 'MUST', result, reason: 'it gave up' });
const should = (result) => ({ variant: 'rd-clear', level: 'SHOULD', result, reason: 'RD was set' });

it.each([
  ['No check failed.', [must('pass'), should('pass')]],
  ['No check failed, where the lab gave a result.', [should('pass'), { status: 'error' }]],
  ['No MUST of the RFC failed. 1 check below a MUST failed for r.', [must('pass'), should('fail')]],
  ['1 check below a MUST failed for r.', [should('fail')]],
  ['A MUST of the RFC failed for r.', [must('fail'), should('pass')]],
])('answers "%s"', (answer, rows) => {
  expect(summarize(...rows).answer).toBe(answer);
});

it('gives the score, and then the failed checks with a MUST first', () => {
  expect(summarize(should('fail'), must('fail')).body).toMatchObject([
    { lines: [{ subject: 'r', grade: 'bad', verdict: '0 passed, 2 failed (1 MUST), 0 not applicable' }] },
    { lines: [{ subject: 'retry-elsewhere', details: ['r: it gave up'] }, { grade: 'doubtful' }] },
  ]);
});
