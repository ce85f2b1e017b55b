import { basisOf } from './checks.ts';
import { type Score, type Scorecard, tally } from './scores.ts';

/** XML 1.0 cannot hold these, not even as references. */
const ILLEGAL = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const escapeText = (text: string, special = /[<>&\r]/g) =>
  text.replace(ILLEGAL, '\ufffd').replace(special, (character) => `&#${character.charCodeAt(0)};`);

/** A parser turns white space in an attribute into spaces, unless it is a reference. */
const attributes = (values: Record<string, string | number>) =>
  Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeText(String(value), /[<>&"\t\n\r]/g)}"`)
    .join('');

const totals = (scores: Score[]) => ({
  tests: scores.length,
  failures: tally(scores, 'fail'),
  errors: tally(scores, 'error'),
});

function renderCase(resolver: string, { check, result, reason, trace, capture, simulated }: Score): string[] {
  const outcome = {
    pass: [],
    fail: [`<failure${attributes({ message: reason, type: check.level })}/>`],
    'not applicable': [`<skipped${attributes({ message: reason })}/>`],
    error: [`<error${attributes({ message: reason, type: 'lab' })}/>`],
  }[result];
  const output = [
    reason,
    capture && `Capture: ${capture}`,
    simulated && 'The server is simulated.',
    ...trace,
  ];
  const name = `${check.id}: ${check.title} (${basisOf(check)})`;
  return [
    `    <testcase${attributes({ classname: resolver, name })}>`,
    ...outcome.map((line) => `      ${line}`),
    `      <system-out>${escapeText(output.filter(Boolean).join('\n'))}</system-out>`,
    '    </testcase>',
  ];
}

/** A suite for each resolver, and a test case for each check. */
export const renderJunit = (cards: Scorecard[]): string =>
  [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: 'rootlab check', ...totals(cards.flatMap(({ scores }) => scores)) })}>`,
    ...cards.flatMap(({ resolver, scores }) => [
      `  <testsuite${attributes({ name: resolver, ...totals(scores), skipped: tally(scores, 'not applicable') })}>`,
      ...scores.flatMap((score) => renderCase(resolver, score)),
      '  </testsuite>',
    ]),
    '</testsuites>\n',
  ].join('\n');
