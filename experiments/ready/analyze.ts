import type { Analyzer, Judgement } from '../../analysis/analyzer.ts';
import { NO_RESPONSE } from '../../analysis/expectations/details.ts';
import { type ObservedStep, observeSteps } from '../../analysis/expectations/observe.ts';
import type { ClientQuery } from '../../analysis/expectations/traffic.ts';
import { readyDetails, TITLE } from './details.ts';
import { summarizeReadiness } from './summary.ts';

export interface ReadyFields {
  result: 'pass' | 'fail' | 'observed';
  reason: string;
  /** For a failure, this says from when it holds. */
  from: string | null;
  /** It validated this many answers, with none amiss. It is 0 otherwise. */
  validated: number;
}

/** A phase is a named step and the unnamed ones after it. */
export type Phase = Pick<ObservedStep, 'asked' | 'toRoot' | 'published'> & { name: string };

function phasesOf(steps: ObservedStep[]): Phase[] {
  const phases: Phase[] = [];
  for (const { variant, asked, toRoot, published } of steps) {
    if (variant) phases.push({ name: variant, asked: [], toRoot: [], published });
    phases.at(-1)?.asked.push(...asked);
    phases.at(-1)?.toRoot.push(...toRoot);
  }
  return phases;
}

const isValidated = ({ code, response }: ClientQuery) => code === 'NOERROR' && Boolean(response?.flags.ad);
const isChecked = ({ query }: ClientQuery) => !query.flags.cd && query.type === 'DS';

/** Tells whether the root gave the resolver, in this phase, the very thing that the change is about. */
function hasMet(change: string, { toRoot, published = [] }: Phase): boolean {
  const answered = toRoot.filter(({ response }) => response?.rcode === 0 && !response.flags.tc);
  const fetched = (type: string) =>
    answered.some(({ query }) => query.name === '.' && [type, 'AXFR', 'IXFR'].includes(query.type ?? ''));
  if (change === 'renaming') return fetched('NS');
  if (change !== 'renumbering') return fetched('DNSKEY');
  return fetched('NS') || answered.some(({ query }) => published.includes(query.destination));
}

const noVerdict = (reason: string): ReadyFields => ({ result: 'observed', reason, from: null, validated: 0 });

function judgeFailure(change: string, phases: Phase[], phase: Phase, failed: ClientQuery): ReadyFields {
  const all = phases.flatMap(({ asked }) => asked);
  const [earlier, [control, ...later]] = [
    all.slice(0, all.indexOf(failed)),
    all.slice(all.indexOf(failed) + 1),
  ];
  const hasValidated = earlier.some(isValidated);
  const recovers = later.findLast(isChecked);
  const ending = recovers && isValidated(recovers) ? ', and recovers later' : '';
  const fail = (what: string): ReadyFields => ({
    result: 'fail',
    reason: what + ending,
    from: phase.name,
    validated: 0,
  });
  const gives = failed.code === NO_RESPONSE ? 'gives no response' : `answers ${failed.code}`;
  if (failed.code === 'REFUSED') return noVerdict("it answers REFUSED to the lab's client");
  if (failed.code === 'NOERROR')
    return hasValidated
      ? fail('it stops validating')
      : noVerdict("it answers without validating the root's data");
  if (control?.code === 'NOERROR' && phases.some((one) => hasMet('today', one)))
    return fail(`it cannot validate the root's data, and ${gives}`);
  if (hasValidated || (change === 'renaming' && hasMet(change, phase))) return fail(`it ${gives}`);
  return noVerdict(`it ${gives} from the start, even with validation off, so it does not work in the lab`);
}

/** A pass needs the AD flag on every answer, and proof that the resolver met each phase. */
export function judgeChange(change: string, phases: Phase[]): ReadyFields {
  for (const phase of phases) {
    const failed = phase.asked.filter(isChecked).find((one) => !isValidated(one));
    if (failed) return judgeFailure(change, phases, phase, failed);
  }
  const missed = phases.find((phase) => !hasMet(change, phase));
  if (missed) return noVerdict(`it was not seen to ask the root for what changes ${missed.name}`);
  const answers = phases.flatMap(({ asked }) => asked.filter(isChecked)).length;
  return { result: 'pass', reason: `it validated all ${answers} answers`, from: null, validated: answers };
}

const GRADES: Record<ReadyFields['result'], Judgement> = { pass: 'good', fail: 'bad', observed: 'neutral' };

export const analyzer: Analyzer<ReadyFields> = {
  title: TITLE,
  about:
    'A row passes if the resolver validated every answer through the change. `observed` means no verdict.',
  command: null,
  columns: {
    result: { title: 'result' },
    reason: { title: 'seen' },
    from: { title: 'fails', optional: true },
    validated: { title: 'answers validated' },
  },
  summarize: summarizeReadiness,
  read(observation) {
    const { case: variant = '' } = observation.cell;
    const { skipped, untested = [] } = readyDetails(observation.cell) ?? {};
    let fields = skipped
      ? noVerdict(skipped)
      : judgeChange(variant.replace(/-advice$/, ''), phasesOf(observeSteps(observation)));
    if (fields.result === 'pass' && untested.length > 0)
      fields = {
        ...fields,
        result: 'observed',
        reason: `it is ready where it could be tested, but ${untested.join('; ')}`,
      };
    return [{ variant, fields, cause: fields.result === 'fail' ? fields.reason : null }];
  },
  outcome: ({ result }) => result,
  grade: ({ result }) => GRADES[result],
};
