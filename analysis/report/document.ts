import { readingOf } from '../experiments/index.ts';
import type { Results } from '../results/row.ts';
import { toMarkdown } from '../tables/markdown.ts';
import type { Block } from '../tables/table.ts';
import { noteBlocks, publicationBlocks } from './notes.ts';
import { byExperiment, experimentBlocks } from './view.ts';

export function reportMarkdown(results: Results): string {
  const blocks: Block[] = [
    ...publicationBlocks(results),
    ...byExperiment(results.runs).flatMap(([experiment, runs]): Block[] => [
      { kind: 'heading', text: readingOf(experiment).title },
      ...experimentBlocks(experiment, runs, { details: true }),
    ]),
    ...noteBlocks(results),
  ];
  return `# rootlab report\n\n${toMarkdown(blocks)}`;
}
