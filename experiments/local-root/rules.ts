import { spellRate } from '../../analysis/statistics/rate.ts';
import type { Evidence } from './evidence.ts';

/** `undecided` means that the run did not put the resolver to this test. */
export type Verdict = [result: 'pass' | 'fail' | 'undecided', reason: string];

interface Rule {
  name: string;
  /** This case of `experiment.yaml` tests the rule. */
  case: string;
  judge(evidence: Evidence): Verdict;
}

const usedSecond = ({ soon, late }: Evidence) => [soon, late].includes('the second copy');
const atTheEnd = ({ late }: Evidence) =>
  late === 'nowhere' ? 'at the end it gave no answer' : `at the end it answered from ${late}`;

function stopsAsking({ first, leaked: { existing, missing }, failed }: Evidence): Verdict {
  if (first !== 'the first copy') return ['fail', 'it did not answer from the copy'];
  if (failed > 0) return ['fail', `it could not answer ${failed} of the queries`];
  const reason = `it asked the root about ${spellRate(existing)} TLDs that exist, and ${spellRate(missing)} that do not`;
  return [existing.hits + missing.hits > 0 ? 'fail' : 'pass', reason];
}

function takes(evidence: Evidence): Verdict {
  const { soon, late, fetched, after } = evidence;
  if (late !== 'the second copy')
    return ['fail', `it ${fetched ? 'fetched' : 'did not fetch'} the new copy, and ${atTheEnd(evidence)}`];
  const when = soon === late ? after.soon : `${after.late}, but not after ${after.soon}`;
  return ['pass', `it answered from the new copy after ${when}`];
}

/** RFC 8806, section 3, asks for a refresh by the timers of the root's SOA, which say every 30 minutes. */
function takesInTime(evidence: Evidence): Verdict {
  const [result, reason] = takes(evidence);
  return [evidence.soon === 'the second copy' ? result : 'fail', reason];
}

/** A resolver that never met the bad copy has not refused it, and one that stops answering has not coped. */
const refuses =
  (what: string, met: 'sawSerial' | 'fetched') =>
  (evidence: Evidence): Verdict => {
    if (evidence.followedGlue) return ['fail', 'it sent a query to the address in the changed glue'];
    if (usedSecond(evidence)) return ['fail', `it answered from the ${what} copy`];
    if (!evidence[met]) return ['undecided', `it never came for the ${what} copy`];
    return [evidence.late === 'nowhere' ? 'fail' : 'pass', atTheEnd(evidence)];
  };

function fallsBack({ soon, late, after }: Evidence): Verdict {
  const reason = `it answered from ${soon} after ${after.soon}, and from ${late} after ${after.late}`;
  return [late === 'the root servers' ? 'pass' : 'fail', reason];
}

/** A resolver that used no copy to begin with would pass some rules by doing nothing. */
const givenACopy =
  (judge: Rule['judge']): Rule['judge'] =>
  (evidence) =>
    evidence.first === 'the first copy'
      ? judge(evidence)
      : ['undecided', 'it did not answer from the first, sound copy'];

export const RULES: Rule[] = [
  { name: 'stops asking', case: 'sound', judge: stopsAsking },
  { name: 'takes a new serial', case: 'sound', judge: givenACopy(takesInTime) },
  { name: 'refuses it', case: 'older', judge: givenACopy(refuses('older', 'sawSerial')) },
  { name: 'refuses it', case: 'glue', judge: givenACopy(refuses('changed', 'fetched')) },
  { name: 'goes back to the root', case: 'unavailable', judge: givenACopy(fallsBack) },
  { name: 'takes it', case: 'unknown-type', judge: givenACopy(takes) },
];
