import { percentInterval, spellInterval, spellRate } from '../../analysis/statistics/rate.ts';
import type { Block } from '../../analysis/tables/table.ts';
import { count } from '../../common/count.ts';
import type { Effect, Explanation } from './effects.ts';

const KINDS: Record<Effect['kind'], string> = {
  cures: 'cures it',
  rarer: 'makes it rarer',
  worse: 'makes it more common',
  unproven: 'no effect shown',
  same: 'changes nothing in this resolver',
  unstaged: 'not tested: full glue never reached it',
};

function conclude({ effects }: Explanation): string {
  const cures = effects.filter(({ kind }) => kind === 'cures').map(({ words }) => words);
  if (cures.length === 0) return 'No single change is shown to cure it.';
  return `${cures.length > 1 ? 'Each of these cures it' : 'One change cures it'}: ${cures.join('; ')}.`;
}

function explanationBlocks(explanation: Explanation, where: string, unit: string): Block[] {
  const { resolver, symptom, unchanged, effects, errors } = explanation;
  const lost = errors > 0 ? ` The lab lost ${count(errors, 'run')}, which count nowhere.` : '';
  const paragraph = (text: string): Block => ({ kind: 'paragraph', text });
  if (unchanged.runs === 0) return [paragraph(`${resolver} never ran ${where}.${lost}`)];
  if (!symptom) {
    return [
      paragraph(
        `${resolver} did nothing wrong in ${count(unchanged.runs, unit)} ${where}, so there is nothing ` +
          `to explain. They could have missed a failure rate of up to ${percentInterval(unchanged)[1]}%.${lost}`,
      ),
    ];
  }
  const rows = [
    { label: 'none', cells: [spellRate(unchanged), spellInterval(unchanged), ''] },
    ...effects.map(({ words, rate, kind }) => ({
      label: words,
      cells: [spellRate(rate), spellInterval(rate), KINDS[kind]],
    })),
  ];
  const title = `${resolver} ${symptom} in ${spellRate(unchanged)} ${unit}s ${where}`;
  return [
    {
      kind: 'table',
      table: { title, corner: 'change', columns: ['failures', '95% interval', 'effect'], rows },
    },
    paragraph(conclude(explanation) + lost),
  ];
}

const HOW_TO_READ =
  "A change has an effect only if chance cannot explain it (Fisher's exact test, at 5% for all changes " +
  'together). More runs, with --repeat, can show smaller effects.';

/** `where` names the cell, such as `of 5.4 k-knot`, and `unit` is the word for one run of it. */
export function explanationsToBlocks(
  explanations: Explanation[],
  where: string,
  unit = 'cold start',
): Block[] {
  const hasGlue = explanations.some(({ effects }) => effects.some(({ change }) => change.includes('glue')));
  const text = HOW_TO_READ + (hasGlue ? ' Full glue comes from a simulated server.' : '');
  return [
    ...explanations.flatMap((explanation) => explanationBlocks(explanation, where, unit)),
    ...(explanations.some(({ symptom }) => symptom) ? [{ kind: 'paragraph', text } as const] : []),
  ];
}
