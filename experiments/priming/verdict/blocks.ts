import { cutShort, listBlock } from '../../../analysis/report/notes.ts';
import type { Run } from '../../../analysis/results/row.ts';
import type { Block } from '../../../analysis/tables/table.ts';
import { groupBy, groupsOf, unique } from '../../../common/collections.ts';
import { listRepriming } from './repriming.ts';
import { findVerdicts } from './verdicts.ts';

const paragraph = (...parts: (string | null)[]): Block[] =>
  parts.some(Boolean) ? [{ kind: 'paragraph', text: parts.filter(Boolean).join(' ') }] : [];

/** The verdicts in full, for report.md. */
export const verdictBlocks = (runs: Run[]): Block[] =>
  findVerdicts(runs).flatMap(({ scheme, naming, rulings }): Block[] => [
    { kind: 'list', title: `Scheme ${scheme}`, items: [] },
    ...paragraph(naming && `Names: ${naming}`),
    ...rulings.flatMap(({ context, headline, failures, repriming, caveats, cost }) => [
      ...paragraph(context && `With ${context}:`, headline),
      ...listBlock('', [...failures, ...repriming]),
      ...paragraph(...caveats, cost),
    ]),
  ]);

/** How many failures of one verdict a terminal lists. */
const MOST_LISTED = 12;

/** The verdicts for a terminal: schemes share one that reads the same, and what holds for all is said once. */
export function briefVerdictBlocks(runs: Run[]): Block[] {
  const rulings = findVerdicts(runs).flatMap(({ scheme, rulings }) =>
    rulings.map((ruling) => ({ scheme, ...ruling })),
  );
  return [...groupBy(runs, ({ place }) => place.context)].flatMap(([context, within]): Block[] => {
    const own = rulings.filter((ruling) => ruling.context === context);
    return [
      { kind: 'heading', text: context ? `Verdicts, with ${context}` : 'Verdicts' },
      ...groupsOf(own, ({ headline, failures }) => [headline, failures]).map(
        (same): Block => ({
          kind: 'list',
          title: `${same.map(({ scheme }) => scheme).join(', ')}: ${same[0].headline}`,
          items: cutShort(same[0].failures, MOST_LISTED),
        }),
      ),
      ...listBlock('Across the schemes', [
        ...listRepriming(within),
        ...unique(own.flatMap(({ caveats }) => caveats)),
      ]),
    ];
  });
}
