import { z } from 'zod';
import { type Analyzer, LabFailure, type Section } from '../../analysis/analyzer.ts';
import { probeFinder } from '../../analysis/metrics/probes.ts';
import { sortTraffic } from '../../analysis/metrics/traffic.ts';
import type { Run } from '../../analysis/results/row.ts';
import { count } from '../../common/count.ts';
import { loadBlocks, propertyBlocks } from './background.ts';
import { findCause } from './causes.ts';
import { PRIMING_COLUMNS } from './columns.ts';
import { alignProbes, LOSSES } from './diff.ts';
import { measurePriming, type PrimingFields } from './metrics.ts';
import { describeOutcome, OUTCOMES, outcomeOf } from './outcome.ts';
import { renderSizes } from './size-chart.ts';
import { summarizeSweep } from './summary/summarize.ts';
import { verdictBlocks } from './verdict/verdicts.ts';

/** This turns a cold start into a row. Other experiments that run cold starts extend it. */
export const coldStart: Analyzer<PrimingFields> = {
  title: 'Priming',
  about: 'Does each resolver learn the root servers from the root, and does it then resolve names?',
  command: 'run',
  columns: PRIMING_COLUMNS,
  // Past the limit the capture still has the test queries, and the first packets with each address.
  survivesCaptureLimit: true,
  read(observation) {
    const { cell, resolver, probing = [] } = observation;
    // What the capture keeps past its limit is no fair sample of the probes' queries.
    const whole = probing.filter(
      ({ time }) => time < (resolver.captureLimitedAt ?? Number.POSITIVE_INFINITY),
    );
    const traffic = sortTraffic({ ...observation, probing: whole });
    const lost = traffic.tests.find(({ query }) => !query);
    if (lost) {
      throw new LabFailure(`the capture lacks the test query ${lost.name} ${lost.type}`);
    }
    if (probing.filter(probeFinder(cell)).length < (cell.probes?.length ?? 0))
      throw new LabFailure('the capture lacks some of the probes');
    if (resolver.captureLimited && traffic.priming.length === 0)
      throw new LabFailure("it hit the capture's size limit, which may have cost its priming queries");
    const fields = measurePriming(traffic);
    return [{ fields, cause: findCause(traffic, fields, resolver.id) }];
  },
  outcome: describeOutcome,
  grade: (fields) => OUTCOMES[outcomeOf(fields)].judgement,
  align: alignProbes,
};

function noteUnprobed(runs: Run[]): string[] {
  const { length } = runs.filter(
    ({ row }) => row.primed === false && typeof row.laterPrimingQueries !== 'number',
  );
  const note = `In ${count(length, 'run')} without probes, two or three queries are all the evidence that the new addresses went unused.`;
  return length > 0 ? [note] : [];
}

const SECTIONS: Section[] = [
  { title: 'Verdicts', blocks: verdictBlocks },
  { title: 'Response sizes', html: renderSizes },
  { title: 'Resolver properties', blocks: propertyBlocks, terminal: () => [] },
  { title: 'Load on the root', blocks: loadBlocks, terminal: () => [] },
];

export const analyzer: Analyzer<PrimingFields> = {
  ...coldStart,
  summarize: summarizeSweep,
  sections: SECTIONS,
  notes: noteUnprobed,
  losses: LOSSES,
  // These decide a row's colour.
  savedFields: z.object({
    primed: z.boolean().nullable(),
    resolved: z.array(z.boolean()).min(1),
    learnedShare: z.number().min(0).max(1).nullish(),
  }),
};
