import type { Analyzer } from '../../analysis/analyzer.ts';
import { type StepFields, stepAnalyzer } from '../../analysis/expectations/analyzer.ts';
import { fileDetails, type ObservedStep } from '../../analysis/expectations/observe.ts';
import { cutShort } from '../../analysis/report/notes.ts';
import { unique } from '../../common/collections.ts';
import type { ZoneFacts } from './facts.ts';
import { summarize } from './summary.ts';

export interface PreflightFields {
  /** The resolver did not validate these, such as `com. DS`. */
  failedRecords: string[];
  /** This is the size of the root's whole answer to the step's question. */
  answerBytes: number | null;
}

const NXDOMAIN = 3;
const FROM_CACHE = "The resolver denied the name from its cache, so the root's denial was not tested.";
const MOST_NAMED = 5;

const steps = stepAnalyzer<PreflightFields>({
  columns: {
    failedRecords: {
      title: 'not validated',
      list: true,
      text: ({ failedRecords }) => cutShort(failedRecords, MOST_NAMED).join(', ') || '-',
    },
    answerBytes: { title: "bytes of the root's answer" },
  },
  measure({ asked, variant, expect }: ObservedStep, { messages, cell, resolver }) {
    const wanted = expect?.[resolver.id]?.rcode ?? [];
    const failed = asked.filter(({ code, response }) => !wanted.includes(code) || !response?.flags.ad);
    const question = asked[0]?.query;
    // A resolver may have fetched the answer as it started. Its last one is from the zone under test.
    const answer = messages.findLast(
      ({ response, flags, source, name, type, rcode }) =>
        response &&
        !flags.tc &&
        !resolver.addresses.includes(source) &&
        !cell.addresses.client.includes(source) &&
        name === question?.name &&
        (variant === 'denial' ? rcode === NXDOMAIN : type === question.type),
    );
    return {
      failedRecords: unique(failed.map(({ query }) => `${query.name} ${query.type}`)),
      answerBytes: ['priming', 'keys', 'denial'].includes(variant ?? '') ? (answer?.size ?? null) : null,
    };
  },
});

export const analyzer: Analyzer<StepFields & PreflightFields> = {
  ...steps,
  about:
    'The lab serves the zone unchanged, on its own date. A check passes if every answer has the right code and the AD flag.',
  command: null,
  read: (observation) =>
    steps.read(observation).map((finding) => {
      const { result, failedRecords, reason, answerBytes } = finding.fields;
      if (result === 'pass' && finding.variant === 'denial' && answerBytes === null)
        return { ...finding, fields: { ...finding.fields, result: 'observed', reason: FROM_CACHE } };
      if (result !== 'fail') return finding;
      const { faults } = fileDetails(observation.cell).variables as ZoneFacts;
      const named = [
        `${cutShort(failedRecords, MOST_NAMED).join(', ')} did not validate (${reason}).`,
        ...faults,
      ].join(' ');
      return { ...finding, cause: named, fields: { ...finding.fields, reason: named } };
    }),
  summarize,
};
