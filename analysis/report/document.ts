import { analyzerOfRuns } from '../analyzers.ts';
import { cubeOf } from '../cubes.ts';
import type { Results, Run } from '../results/row.ts';
import { summaryBlocks } from '../summary/blocks.ts';
import { toMarkdown } from '../tables/markdown.ts';
import type { Block } from '../tables/table.ts';
import { noteBlocks } from './caveats.ts';
import { byExperiment, publicationBlocks } from './notes.ts';
import { sectionBlocks, sectionsOf } from './sections.ts';
import { softwareBlocks } from './software.ts';
import { experimentBlocks } from './view.ts';

function experimentPart([experiment, runs]: [string, Run[]]): Block[] {
  const analyzer = analyzerOfRuns(experiment, runs);
  const [before, after] = sectionsOf(analyzer);
  const isCube = cubeOf(experiment) !== undefined;
  return [
    ...before.flatMap((section) => sectionBlocks(section, runs)),
    { kind: 'heading', text: isCube ? 'Tables' : `Tables: ${analyzer.title}` },
    ...experimentBlocks(experiment, runs, { metric: isCube ? 'summary' : 'all' }),
    ...after.flatMap((section) => sectionBlocks(section, runs)),
  ];
}

export function reportMarkdown(results: Results): string {
  const blocks = [
    ...publicationBlocks(results),
    ...summaryBlocks(results),
    ...byExperiment(results.runs).flatMap(experimentPart),
    ...softwareBlocks(results.runs),
    ...noteBlocks(results),
  ];
  return `# rootlab report\n\n${toMarkdown(blocks)}`;
}
