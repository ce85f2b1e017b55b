// A timer runs at most once in a tick. So hourly ticks count far too little for a resolver that retries within seconds.

import type { Finding } from '../../analysis/analyzer.ts';
import type { Run } from '../../analysis/results/row.ts';
import { nameValues } from '../../analysis/tables/cube.ts';
import { COLUMNS } from './measure.ts';
import { BRIEFLY_IDLE, type Fields, splitVariant } from './pairs.ts';

const ROOT_COUNTS = [
  ...['rootQueries', 'rootTcp', 'primingQueries', 'dnskeyQueries', 'oldAddressQueries'],
  ...['byLetter', 'rootBytes', 'rootByType'],
  ...Object.keys(COLUMNS).filter((name) => name !== 'dnskeySize'),
];

const WITHHELD = {
  ...Object.fromEntries(ROOT_COUNTS.map((name) => [name, null])),
  reason: 'no counts: the resolver asks for the keys more often than this step ticks',
};

const asksInMostTicks = ({ dnskeyTicks, labSeconds, tickSeconds }: Fields) =>
  2 * dnskeyTicks > (labSeconds ?? 0) / (tickSeconds ?? 1);

/** Takes the counts out of a phase's steps with long ticks, if the resolver kept asking in its short, idle ticks. */
export const withholdUndercounts = (findings: Finding<Fields>[]): Finding<Fields>[] =>
  findings.map((finding) => {
    const name = `${splitVariant(finding.variant)[0]}: ${BRIEFLY_IDLE}`;
    const brief = findings.find(({ variant }) => variant === name)?.fields;
    const isUndercount =
      brief && asksInMostTicks(brief) && (finding.fields.tickSeconds ?? 0) > (brief.tickSeconds ?? 0);
    return isUndercount ? { ...finding, fields: { ...finding.fields, ...WITHHELD } } : finding;
  });

export function noteWithheld(runs: Run[]): string[] {
  const withheld = runs.filter(({ row }) => row.reason === WITHHELD.reason);
  return withheld.length > 0
    ? [
        `In some cases, ${nameValues('resolver', withheld, runs)} asked for the keys every few seconds while idle. Hourly ticks would miss most of that, so those steps have no counts, and the idle day is scaled up from the step "${BRIEFLY_IDLE}".`,
      ]
    : [];
}
