import pc from 'picocolors';
import { oneLine } from '../../../analysis/tables/table.ts';
import { count } from '../../../common/count.ts';
import { basisOf } from './checks.ts';
import { type Score, type Scorecard, tally } from './scores.ts';

/** Without `--traces`, a failure shows this many lines of its trace. */
const EXCERPT_LINES = 6;

const MARKS = {
  pass: ['pass', 'green'],
  fail: ['FAIL', 'red'],
  'not applicable': ['n/a', 'dim'],
  error: ['ERROR', 'yellow'],
} as const;

function traceLines({ trace, result }: Score, whole: boolean): string[] {
  if (whole) return trace;
  if (result !== 'fail') return [];
  const left = trace.length - EXCERPT_LINES;
  return left > 1 ? [...trace.slice(0, EXCERPT_LINES), `... ${left} more lines with --traces`] : trace;
}

function summarise({ scores, config }: Scorecard): string {
  const musts = scores.filter(({ check, result }) => check.level === 'MUST' && result === 'fail').length;
  const errors = tally(scores, 'error');
  const counts = [
    `${tally(scores, 'pass')} passed`,
    `${tally(scores, 'fail')} failed${musts > 0 ? ` (${musts} MUST)` : ''}`,
    `${tally(scores, 'not applicable')} not applicable`,
    ...(errors > 0 ? [count(errors, 'lab error')] : []),
  ];
  return `${counts.join(', ')} (config: ${config})`;
}

/** With `traces`, every trace is shown in full. */
export function renderScorecards(cards: Scorecard[], { color, traces }: Record<'color' | 'traces', boolean>) {
  const colors = pc.createColors(color);
  const renderScore = (score: Score) => {
    const { check, result, reason, simulated } = score;
    const [mark, colour] = MARKS[result];
    return [
      `  ${colors[colour](mark.padEnd(5))} ${check.id}: ${check.title} (${basisOf(check)})`,
      `        ${oneLine(reason)}${simulated ? ' [simulated server]' : ''}`,
      ...traceLines(score, traces).map((line) => `          ${colors.dim(oneLine(line))}`),
    ];
  };
  const width = Math.max(...cards.map(({ resolver }) => resolver.length)) + 1;
  const lines = [
    ...cards.flatMap(({ resolver, config, scores }) => [
      `${colors.bold(oneLine(resolver))} (config: ${config})`,
      ...scores.flatMap(renderScore),
      '',
    ]),
    ...cards.map((card) => `${`${oneLine(card.resolver)}:`.padEnd(width)} ${summarise(card)}`),
  ];
  return `${lines.join('\n')}\n`;
}
