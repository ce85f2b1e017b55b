import { analyzerOfRuns } from '../analyzers.ts';
import { withLoad } from '../load/summary.ts';
import { summaryNotes } from '../report/caveats.ts';
import { byExperiment, listBlock } from '../report/notes.ts';
import type { Results } from '../results/row.ts';
import type { Block } from '../tables/table.ts';
import { summarizeCases } from './cases.ts';

/** Gives the summary of each experiment, and then the caveats. `all` adds the runs that a filter hid. */
export function summaryBlocks(results: Results, all = results.runs): Block[] {
  const summaries = byExperiment(results.runs).map(([experiment, runs]) => {
    const analyzer = analyzerOfRuns(experiment, runs);
    if (runs.every(({ row }) => row.status === 'error'))
      return { title: analyzer.title, answer: 'No finding: the lab failed.', body: [], notes: [] };
    const related = all.filter(({ row }) => row.experiment === experiment);
    return analyzer.summarize?.(runs, related) ?? withLoad(summarizeCases(analyzer, runs), runs, related);
  });
  const caveats = summaryNotes(results);
  if (summaries.length === 0) return [{ kind: 'paragraph', text: 'No results.' }, ...listBlock('', caveats)];
  return summaries.flatMap(({ title, answer, body, notes }, index): Block[] => [
    { kind: 'answer', title, text: answer },
    ...body,
    ...listBlock('', index === summaries.length - 1 ? [...notes, ...caveats] : notes),
  ]);
}
