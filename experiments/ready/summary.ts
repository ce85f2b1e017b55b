import type { Summary } from '../../analysis/analyzer.ts';
import { latestFirst } from '../../analysis/results/cell.ts';
import type { Run } from '../../analysis/results/row.ts';
import type { Block, VerdictLine } from '../../analysis/tables/table.ts';
import { groupsOf, unique } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { adviceCase, CHANGE_NAMES, type Change, readyDetails, TITLE } from './details.ts';

type Verdict = 'ready' | 'not ready' | 'no verdict';

const GRADES = { ready: 'good', 'not ready': 'bad', 'no verdict': 'neutral' } as const;

export const runsOfCase = (runs: Run[], name: string): Run[] => runs.filter(({ cell }) => cell.case === name);

/** One failure in any view, scheme or repeat is enough for `not ready`, and `ready` needs them all to pass. */
export function verdictOf(runs: Run[]): Verdict {
  if (runs.some(({ row }) => row.result === 'fail')) return 'not ready';
  return runs.length > 0 && runs.every(({ row }) => row.result === 'pass') ? 'ready' : 'no verdict';
}

const asSentence = (text: string) =>
  `${text.replace(/^(it|in|the) /, (word) => word[0]?.toUpperCase() + word.slice(1))}.`;

/** Says what went wrong, and in which views, schemes and share of the runs if not in all. */
function listReasons(runs: Run[]): string[] {
  const unready = runs.filter(({ row }) => row.result !== 'pass');
  return groupsOf(unready, ({ row }) => row.reason ?? 'error').map((same) => {
    const where = (label: string, pick: (run: Run) => string) => {
      const [some, all] = [unique(same.map(pick)), unique(runs.map(pick))];
      return some.length < all.length ? `${label} ${some.join(', ')}` : [];
    };
    const limits = [
      where('view', ({ row }) => row.resolver.replace(/^.*\+/, '')),
      where('scheme', ({ row }) => row.scheme),
      where('repeat', ({ row }) => String(row.repeat)),
    ].flat();
    const { reason, error } = same[0].row;
    const lead = limits.length > 0 ? `With ${limits.join('; ')}: ` : '';
    return (
      lead +
      (error ? 'It would not start, or the lab failed. The error is below.' : asSentence(String(reason)))
    );
  });
}

/** Gives the advice for a change, if the run with it went well. */
function provenAdvice(change: Change, all: Run[]): string[] {
  const tried = runsOfCase(all, adviceCase(change));
  // An untested view keeps that run from a pass, but takes nothing from what the others showed.
  const isProven = tried.every(({ row }) => Number(row.validated) > 0);
  return (isProven && tried[0] && readyDetails(tried[0].cell)?.advice) || [];
}

/** The advice stands apart from the changes, where its lines have room. */
function adviceBlocks(failed: Change[], runs: Run[]): Block[] {
  const mended = failed.filter((change) => provenAdvice(change, runs).length > 0);
  return groupsOf(mended, (change) => provenAdvice(change, runs)).map((same) => ({
    kind: 'list',
    title: `What to change for ${same.join(' and ')}${same.includes('algorithm') ? ', once IANA has published the new key' : ''}`,
    items: provenAdvice(same[0], runs),
  }));
}

function describeAdvice(change: Change, runs: Run[]): string {
  if (provenAdvice(change, runs).length > 0) return 'With the change above, it ran again and was ready.';
  if (change === 'algorithm' && verdictOf(runsOfCase(runs, 'today')) === 'not ready')
    return 'Mend `today` first, and then run this again.';
  return runsOfCase(runs, adviceCase(change)).length > 0
    ? 'The lab tried a change to the config, which did not mend this.'
    : 'The lab knows no line of the config that would mend this.';
}

function lineOf(change: Change, all: Run[]): VerdictLine {
  const runs = runsOfCase(all, change);
  const verdict = verdictOf(runs);
  const from = runs.find(({ row }) => row.result === 'fail')?.row.from;
  const advice = from ? [describeAdvice(change, all)] : [];
  return {
    ...{ subject: change, grade: GRADES[verdict] },
    verdict: from ? `${verdict} ${from}` : verdict,
    details: [...listReasons(runs), ...advice],
  };
}

/** Gives a line for each change, for the config that ran last in this folder. */
export function summarizeReadiness(all: Run[]): Summary {
  const [newest] = all.map(({ cell }) => cell).sort(latestFirst);
  const runs = all.filter(({ row }) => row.fingerprint === newest?.resolvers[0]?.fingerprint);
  const { subject = '', keys = [], notes = [] } = (newest && readyDetails(newest)) ?? {};
  const changes = CHANGE_NAMES.filter((change) => runsOfCase(runs, change).length > 0);
  const withVerdict = (verdict: Verdict, lead: string) => {
    const some = changes.filter((change) => verdictOf(runsOfCase(runs, change)) === verdict);
    return some.length > 0 ? `${lead}: ${some.join(', ')}.` : [];
  };
  const lines = changes.map((change) => lineOf(change, runs));
  // A cause that holds for several changes is given once.
  for (const [first, ...others] of groupsOf(lines, ({ details }) => details))
    for (const line of first.details.length > 0 ? others : [])
      line.details = [`As for \`${first.subject}\`.`];
  const repeats = Math.max(1, ...runs.map(({ row }) => row.repeat));
  const facts = [
    subject,
    keys.length > 0 ? `In use or not, it holds ${keys.join('; ')}.` : 'It holds no KSK of the real root.',
    ...notes,
    `Each change ran ${repeats === 1 ? 'once' : count(repeats, 'time')}, with the lab's keys in place of the real ones. The lab does not see your firewall, or whether the resolver may write its saved keys.`,
  ];
  return {
    title: TITLE,
    answer: [
      withVerdict('not ready', 'Not ready'),
      withVerdict('no verdict', 'No verdict'),
      withVerdict('ready', 'Ready'),
    ]
      .flat()
      .join(' '),
    body: [
      { kind: 'list', title: 'What ran', items: facts },
      ...adviceBlocks(
        changes.filter((change) => verdictOf(runsOfCase(runs, change)) === 'not ready'),
        runs,
      ),
      { kind: 'verdicts', title: 'The changes', columns: [], lines },
    ],
    notes: [],
  };
}
