import type { Summary } from '../../analysis/analyzer.ts';
import { cutShort } from '../../analysis/report/notes.ts';
import type { Run } from '../../analysis/results/row.ts';
import { listReasons } from '../../analysis/summary/cases.ts';
import { inContext, nameValues } from '../../analysis/tables/cube.ts';
import type { Block, VerdictLine } from '../../analysis/tables/table.ts';
import { groupBy, groupsOf, unique } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { basisOf, CHECKS } from './rules/checks.ts';

const MOST_REASONS = 3;

const withResult = (runs: Run[], result: string) => runs.filter(({ row }) => row.result === result);
const failedMusts = (runs: Run[]) => withResult(runs, 'fail').filter(({ row }) => row.level === 'MUST');

/** Tells how one resolver did in all its checks. */
function tally(runs: Run[]): Omit<VerdictLine, 'subject'> {
  const [passed, failed, skipped] = ['pass', 'fail', 'not applicable'].map(
    (result) => withResult(runs, result).length,
  );
  const musts = failedMusts(runs).length;
  const errors = runs.filter(({ row }) => row.status === 'error').length;
  return {
    grade: musts ? 'bad' : errors ? 'error' : failed ? 'doubtful' : passed ? 'good' : 'neutral',
    verdict: `${passed} passed, ${failed} failed${musts ? ` (${musts} MUST)` : ''}, ${skipped} not applicable${errors ? `, ${count(errors, 'lab error')}` : ''}`,
    details: [],
  };
}

function listFailedChecks(runs: Run[]): VerdictLine[] {
  const lines = [...groupBy(runs, ({ row }) => row.variant ?? '')].flatMap(([id, own]): VerdictLine[] => {
    const [failed, check] = [withResult(own, 'fail'), CHECKS.find((entry) => entry.id === id)];
    if (failed.length === 0) return [];
    const simulated = failed.some(({ row }) => row.simulated) ? ' [simulated server]' : '';
    return [
      {
        subject: id,
        grade: failedMusts(failed).length > 0 ? 'bad' : 'doubtful',
        verdict: `failed${check ? ` the check that it ${check.title} (${basisOf(check)})` : ''}${simulated}`,
        details: cutShort(listReasons(failed, own), MOST_REASONS),
      },
    ];
  });
  return lines.sort((a, b) => Number(b.grade === 'bad') - Number(a.grade === 'bad'));
}

/** Gives each resolver's score, and then the checks that failed. */
export function summarizeChecks(runs: Run[]): Summary {
  // A check chooses its own conditions, so only the config sets results apart.
  const body = groupsOf(runs, ({ row }) => [row.config]).flatMap((own): Block[] => {
    const resolvers = groupsOf(own, ({ place }) => place.resolver);
    const scores = groupsOf(resolvers, tally).map((same) => ({
      subject: nameValues('resolver', same.flat(), own),
      ...tally(same[0]),
    }));
    const tables = {
      [inContext('Scores', `config: ${own[0].row.config}`)]: scores,
      'Checks that failed': listFailedChecks(own),
    };
    return Object.entries(tables).flatMap(([title, lines]) =>
      lines.length > 0 ? { kind: 'verdicts', title, columns: [], lines } : [],
    );
  });
  const [musts, failed] = [failedMusts(runs), withResult(runs, 'fail')];
  const checks = (some: Run[]) => count(unique(some.map(({ row }) => row.variant)).length, 'check');
  const others = failed.filter((run) => !musts.includes(run));
  const passedMust = withResult(runs, 'pass').some(({ row }) => row.level === 'MUST');
  const incomplete = runs.some(({ row }) => row.status === 'error') ? ', where the lab gave a result' : '';
  return {
    title: 'Does each resolver prime as RFC 9609 asks?',
    answer: [
      musts.length > 0 && `A MUST of the RFC failed for ${nameValues('resolver', musts, runs)}.`,
      failed.length === 0 && `No check failed${incomplete}.`,
      musts.length === 0 && failed.length > 0 && passedMust && `No MUST of the RFC failed${incomplete}.`,
      others.length > 0 &&
        `${checks(others)} below a MUST failed for ${nameValues('resolver', others, runs)}.`,
    ]
      .filter(Boolean)
      .join(' '),
    body,
    notes: ['How sure: each check ran once, so a fault that shows only now and then may be missed.'],
  };
}
