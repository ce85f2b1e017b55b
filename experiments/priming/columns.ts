import type { Analyzer } from '../../analysis/analyzer.ts';
import type { Row } from '../../analysis/results/row.ts';
import { percent } from '../../common/count.ts';
import type { PrimingFields } from './metrics.ts';

export const primingFields = (row: Row) => row as unknown as PrimingFields;

export const PRIMING_COLUMNS: Analyzer<PrimingFields>['columns'] = {
  moment: { title: 'moment of priming' },
  primed: { title: 'primed' },
  resolved: { title: 'test queries resolved', list: true },
  primingQueries: { title: 'priming queries', counted: true },
  addressQueries: { title: 'address queries', counted: true },
  rootDomainNsQueries: { title: 'NS queries for the root server zones', counted: true },
  tcpSessions: { title: 'TCP sessions', counted: true },
  tcpBytes: { title: 'TCP bytes', counted: true },
  largestResponse: { title: 'largest priming response, in bytes' },
  largestUdpResponse: { title: 'largest priming response over UDP, in bytes' },
  ednsSize: { title: 'EDNS size of the first priming query' },
  glue: { title: 'most addresses in a priming response' },
  validated: { title: 'validated the test answers' },
  primingOverTcp: { title: 'sent a priming query over TCP' },
  learnedShare: {
    title: "share of the probes' root queries that went to the new addresses",
    text: ({ learnedShare }) => percent(learnedShare),
  },
  laterPrimingQueries: { title: 'priming queries during the probes', counted: true },
};
