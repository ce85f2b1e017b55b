import { type Finding, LabFailure, type Subject, type TickAnalyzer } from '../analyzer.ts';
import type { Message } from '../capture/message.ts';
import { findSetUpCause } from '../results/set-up-cause.ts';
import { whyCannotFail } from './cannot-fail.ts';
import type { Comparison, StepRecord } from './details.ts';
import { describeUnmet, followFaults } from './faults.ts';
import { spellComparison, stepJudge } from './judge.ts';
import { type Measured, StepCounter } from './measure.ts';
import { checkQueryCount, dayOf, fileDetails, isStepLimited } from './observe.ts';

export interface StepFields extends Measured {
  result: 'pass' | 'fail' | 'observed';
  reason: string | null;
  interfered: true | null;
  faultQueries: Record<string, number> | null;
  anchor: string | null;
  day: number | null;
  tickSeconds: number | null;
  labSeconds: number | null;
}

export const STEP_LIMITED = "the resolver hit the capture's size limit in this step";

/** Gives a step's result, and the comparisons that its reason names. */
function decide(comparisons: Comparison[]): [StepFields['result'] | 'undecided', Comparison[]] {
  const failed = comparisons.filter(({ held, undecided }) => !held && !undecided);
  if (failed.length > 0) return ['fail', failed];
  const undecided = comparisons.filter(({ undecided }) => undecided);
  if (undecided.length > 0) return ['undecided', undecided];
  return [comparisons.some(({ cannotFail }) => !cannotFail) ? 'pass' : 'observed', comparisons];
}

/** Lab time also passes while the lab waits in real time, so a step with short ticks may last longer than it says. */
function describeOverrun({ every = 0, jumps = [] }: StepRecord, seconds: number | null): string[] {
  const planned = every * jumps.length;
  if (planned === 0 || seconds === null || seconds <= 1.1 * planned + 2) return [];
  return [
    `the step took ${seconds} s of lab time, not ${planned}, because real time passed between its jumps`,
  ];
}

export const GAVE_UP = 'the client gave up';

const describeGivingUp = ({ workload }: StepRecord, { asked }: Measured): string[] =>
  workload && asked < workload.count
    ? [`${GAVE_UP} after ${asked} of ${workload.count} queries, because those that failed took too long`]
    : [];

/** Takes a resolver's ticks in order, and gives a finding for each step that has a name or an expectation. */
export function followSteps(subject: Subject): TickAnalyzer<StepFields> {
  const { cell, resolver } = subject;
  const { steps, times, start, anchors } = fileDetails(cell);
  const faults = followFaults(subject);
  const states = steps.map((step, index) => ({
    step,
    counter: new StepCounter(cell, index),
    judge: stepJudge(step.expect?.[resolver.id] ?? {}),
    /** A row's trace is of its first tick that failed, or else of its last. */
    trace: { messages: [] as Message[], failed: false },
  }));

  const conclude = ({ step, counter, judge, trace }: (typeof states)[number], index: number) => {
    const sent = step.counted?.[resolver.id];
    if (step.workload && !sent) throw new LabFailure("cell.json lacks the client's counts of a workload");
    if (sent) {
      counter.addWorkload(sent);
      judge.addCodes(sent.rcodes);
    }
    const { measured } = counter;
    checkQueryCount(cell, index, measured.asked);
    const captureLimited = isStepLimited(subject, index);
    const expect = step.expect?.[resolver.id] ?? {};
    const comparisons = judge
      .compare(measured, captureLimited)
      .map((one) => (one.held ? { ...one, cannotFail: whyCannotFail(one.key, expect, cell, index) } : one));
    const [result, shown] = decide(comparisons);
    const [begin = 0, end = 0] = times.slice(index);
    const labSeconds = start === undefined ? null : Math.round(end - begin);
    const sofar = steps.slice(0, index + 1);
    const faultQueries = step.before || step.instant ? null : faults.until(index);
    const givingUp = describeGivingUp(step, measured);
    const remarks = [
      sofar.findLast(({ starts }) => starts)?.starts?.[resolver.id],
      describeUnmet(faultQueries),
      ...givingUp,
      ...describeOverrun(step, labSeconds),
    ];
    const reason = [...shown.map(spellComparison), ...remarks].filter(Boolean).join('; ') || null;
    const setUpCause = findSetUpCause(cell, resolver.id, {
      rcodes: Object.keys(measured.rcodes).filter((code) => !expect.rcode?.includes(code)),
      askedForKeys: states.slice(0, index + 1).some((one) => one.counter.measured.dnskeyQueries > 0),
    });
    // What held for a part of a workload need not hold for all of it.
    const isOpen = result === 'undecided' || (result === 'pass' && givingUp.length > 0);
    const fields: StepFields = {
      result: isOpen ? 'observed' : result,
      ...{ reason, ...measured },
      interfered: sofar.some(({ interfered }) => interfered) || null,
      faultQueries,
      anchor: anchors?.[resolver.id] ?? null,
      day: start === undefined ? null : dayOf(cell, end),
      tickSeconds: step.every ?? null,
      labSeconds,
    };
    return {
      ...{ variant: step.variant, fields, comparisons, captureLimited, messages: trace.messages },
      cause: result === 'fail' ? [setUpCause, reason].filter(Boolean).join('; ') : null,
      error: result === 'undecided' ? `${STEP_LIMITED}, so it cannot be judged (${reason})` : undefined,
    };
  };
  return {
    add(tick) {
      const state = states[tick.step];
      if (!state) return;
      state.counter.add(tick);
      faults.add(tick);
      const failed = !state.judge.add(tick.asked);
      if (!state.trace.failed) state.trace = { messages: tick.messages, failed };
    },
    end: (): Finding<StepFields>[] => states.map(conclude).filter(({ variant }) => variant !== undefined),
  };
}
