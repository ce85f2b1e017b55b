import type { Row } from '../../analysis/results/row.ts';
import { type Measure, numeric, showValue } from '../../analysis/tables/measures.ts';
import type { TcpUse } from '../../analysis/tables/table.ts';
import { PRIMING_COLUMNS, primingFields } from './columns.ts';
import { describeOutcome, OUTCOMES, outcomeOf, resolutionOf, severityOf } from './outcome.ts';

type Classes = Record<string, number>;
const QUERIES: Classes = { '0': 0, '1': 1, '<5': 4, '<20': 19, '<100': 99, '>99': Infinity };
const BYTES: Classes = { '0': 0, '<=512': 512, '<=1232': 1232, '<=1500': 1500, '>1500': Infinity };

/** Each class has the largest count that falls in it. Those for queries are the 2023 study's. */
const CLASSES: Record<string, Classes> = {
  primingQueries: QUERIES,
  addressQueries: { '<16': 15, '16-25': 25, '=26': 26, '>26': Infinity },
  rootDomainNsQueries: QUERIES,
  tcpSessions: QUERIES,
  tcpBytes: { '0': 0, '<2000': 1999, '<10000': 9999, '<50000': 49_999, '>49999': Infinity },
  largestResponse: BYTES,
  largestUdpResponse: BYTES,
};

function showField(row: Row, field: string, classes = false): string {
  const value = row[field];
  const scale = CLASSES[field] ?? {};
  if (typeof value !== 'number') return showValue(value);
  // A class would claim an upper limit, which a lower bound does not have.
  if (row.captureLimited && PRIMING_METRICS[field]?.counted) return `≥ ${value}`;
  return (classes && Object.keys(scale).find((name) => value <= (scale[name] ?? 0))) || String(value);
}

type CombinedMetric = Pick<Measure, 'title' | 'text'>;

/** These cell texts combine several fields. */
const COMBINED: Record<string, CombinedMetric> = {
  summary: {
    title: 'moment of priming, priming queries/address queries',
    text: (row) =>
      `${showValue(row.moment)} ${showField(row, 'primingQueries')}/${showField(row, 'addressQueries')}`,
  },
  outcome: { title: 'outcome', text: (row) => OUTCOMES[outcomeOf(primingFields(row))].short },
};

export const PRIMING_METRICS: Record<string, { title: string; counted?: boolean }> = {
  ...COMBINED,
  ...PRIMING_COLUMNS,
};

/** This leaves out the moment, whose signs would be confused with those of the classes. */
const SUMMARY_IN_CLASSES: CombinedMetric = {
  title: 'priming queries / address queries',
  text: (row) => `${showField(row, 'primingQueries', true)} / ${showField(row, 'addressQueries', true)}`,
};

function findTcpUse(row: Row): TcpUse | null {
  if (numeric(row.tcpSessions) === 0) return null;
  if (typeof row.primingOverTcp === 'boolean') return row.primingOverTcp ? 'priming' : 'other';
  // Metrics from before that field show it only if the largest priming response was not one over UDP.
  return numeric(row.largestResponse) > numeric(row.largestUdpResponse) ? 'priming' : 'unknown';
}

export function primingMeasure(metric = 'summary', classes = false): Measure {
  const combined = classes && metric === 'summary' ? SUMMARY_IN_CLASSES : COMBINED[metric];
  return {
    title: (combined ?? PRIMING_METRICS[metric])?.title ?? metric,
    text: (row) => combined?.text(row) ?? showField(row, metric, classes),
    size: (row) => numeric(row[metric in COMBINED ? 'addressQueries' : metric]),
    grade: (row) => outcomeOf(primingFields(row)),
    outcome: (row) => describeOutcome(primingFields(row)),
    severity: (row) => severityOf(primingFields(row)),
    recovered: (row) => resolutionOf(primingFields(row)) === 'recovered',
    // With the outcome alone, equal outcomes merge whatever they cost.
    tcp: (row) => (metric === 'outcome' ? null : findTcpUse(row)),
  };
}
