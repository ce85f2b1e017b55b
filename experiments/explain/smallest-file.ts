import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse } from 'yaml';
import { unusualConditions } from '../../analysis/results/conditions.ts';
import type { Run } from '../../analysis/results/row.ts';
import { spellInterval, spellRate } from '../../analysis/statistics/rate.ts';
import { printDefinition } from '../../orchestrator/definition/print.ts';
import { expandHome } from '../../orchestrator/home.ts';
import { STUDY_FILE } from '../../orchestrator/sweep/study-record.ts';
import type { Trial } from './cuts.ts';
import { runsToShow } from './shrink.ts';
import type { Smallest } from './smallest.ts';
import type { TrialContext } from './trials.ts';

/** Says how the smallest file fails, and whether another resolver shows that it can be passed. */
export function describeSmallest({ failed, rate, control }: Smallest): string {
  const { resolver, variant, reason } = (failed[0] as Run).row;
  const fairness = control
    ? `As a control, ${control.id} passed in ${spellRate(control.passed)}.`
    : 'No other family of resolvers passed in every run, so check that the cuts have left the expectation fair.';
  return `${resolver} failed "${variant}" in ${spellRate(rate)} runs (${spellInterval(rate)}): ${reason}. ${fairness}`;
}

/** The smallest file lies in another folder than the files that its steps name. The text of a file has lines. */
const withAbsolutePaths = (trial: Trial, dir: string): Trial =>
  JSON.parse(JSON.stringify(trial), (key, value) =>
    ['file', 'root-zone'].includes(key) && typeof value === 'string' && !value.includes('\n')
      ? resolve(dir, expandHome(value))
      : value,
  );

/** Gives an experiment file that needs no flags: it has the keys of the study that its last runs had. */
export function printSmallest(smallest: Smallest, { file, study, out }: TrialContext): string {
  const { conditions, ...definition } = withAbsolutePaths(smallest.trial, dirname(file.path));
  const { failed, rate } = smallest;
  const ran = parse(readFileSync(join(out, 'cells', (failed[0] as Run).cell.id, STUDY_FILE), 'utf8'));
  const switches = [...(definition.before ?? []), ...definition.steps].some((step) => 'scheme' in step);
  const schemes = switches ? study.catalogue.defined.schemes.map(({ id, raw }) => [id, raw]) : [];
  const about = `rootlab explain cut this down from ${file.name}. ${describeSmallest(smallest)}`;
  return printDefinition(
    { ...definition, about },
    {
      ...{ schemes: ran.schemes, servers: ran.servers[0], resolvers: ran.resolvers },
      ...Object.fromEntries(unusualConditions(conditions).map((name) => [name, conditions[name]])),
      // A hints file changes the default of this condition.
      ...(definition['hints-file'] && { hints: conditions.hints }),
      repeat: rate.hits < rate.runs ? runsToShow(rate) : undefined,
      'root-zone': ran['root-zone'],
      backend: ran.backend === 'netns' ? undefined : ran.backend,
      define: schemes.length > 0 ? { ...ran.define, schemes: Object.fromEntries(schemes) } : ran.define,
    },
  );
}
