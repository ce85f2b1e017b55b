import { typeNumber } from '../../../analysis/capture/types.ts';
import { RCODES } from '../../../analysis/expectations/details.ts';
import type { Definition } from '../../definition/definition.ts';
import { LIMITS } from '../../definition/limits.ts';
import type { Location } from '../../definition/location.ts';
import { printStep } from '../../definition/print.ts';
import { readRecords, wireDataOf } from '../../definition/records.ts';
import type { Misbehaviour } from '../../definition/steps/misbehave.ts';
import type { OwnRecord } from '../../programs/proxy/actions/answer.ts';
import type { ProxyAction } from '../../programs/proxy/actions/index.ts';
import type { Match } from '../../programs/proxy/rules.ts';
import type { Planner, Rule } from './context.ts';

const DEFAULT_TTL = 3600;
const MOST_RECORDS = 50;
const LONGEST_TEXT = 120;

export const rulesOf = ({ before = [], steps }: Definition): Misbehaviour[] =>
  [...before, ...steps].flatMap((step) =>
    'misbehave' in step && step.misbehave !== 'clear' ? step.misbehave : [],
  );

async function readAnswer({ answer }: Misbehaviour, location: Location): Promise<OwnRecord[]> {
  const given = /^\s*nodata\s*$/i.test(String(answer)) ? undefined : answer;
  const records = await readRecords(given, { origin: '.', ttl: DEFAULT_TTL }, location);
  if (records.length > MOST_RECORDS)
    return location.addError(`The limit is ${MOST_RECORDS} records in "answer".`) ?? [];
  return Promise.all(
    records.map(async (record) => ({
      ...{ name: record.name, type: typeNumber(record.type), ttl: record.ttl },
      data: (await wireDataOf(record)).toString('hex'),
      target: record.type === 'NS' ? record.data : undefined,
    })),
  );
}

/**
 * Gives what a rule does, by rank. A query first meets what keeps it from the server, then what will edit its answer,
 * and last what answers it.
 */
function effectsOf(rule: Misbehaviour, records: OwnRecord[]): Rule['effects'] {
  const { rcode, answer, as, strip, truncate, edns, tcp } = rule;
  const [name, type] = rule.match?.split(' ') ?? [];
  const common: Match = {
    ...(name && (type ? { names: [name], type } : { below: name })),
    share: rule.share === undefined ? undefined : Number.parseFloat(rule.share) / 100,
  };
  const formerr: ProxyAction = { kind: 'refuse', rcode: RCODES.indexOf('FORMERR'), edns: false };
  const all: [isGiven: unknown, rank: number, ProxyAction, Match?][] = [
    [tcp, 1, { kind: 'reset' }, { transport: 'tcp' }],
    [edns, 1, edns === 'dropped' ? { kind: 'drop' } : formerr, { edns: true }],
    [truncate, 2, { kind: 'truncate' }, { transport: 'udp' }],
    [strip, 2, { kind: 'strip', parts: strip ?? [] }],
    [rcode, 3, { kind: 'refuse', rcode: RCODES.indexOf(rcode ?? '') }],
    [answer, 3, { kind: 'answer', records }],
    [as, 3, { kind: 'recurse', resolver: { host: '', port: 53 } }],
  ];
  const effects = all.flatMap(([isGiven, rank, action, match]) =>
    isGiven ? { rank, action, match: { ...common, ...match } } : [],
  );
  // A stranger may also answer truly.
  return effects.length > 0 ? effects : [{ rank: 2, action: { kind: 'pass' }, match: common }];
}

/** This only changes the list of rules. After every step, the compiler brings the proxy into line with it. */
export const misbehave: Planner<'misbehave'> = async ({ misbehave: given }, { state, location }) => {
  const { rules, notes } = state;
  let added: Rule | undefined;
  if (given === 'clear') rules.inForce = 0;
  else {
    if (++rules.inForce === LIMITS.rules + 1)
      location.addError(`The limit is ${LIMITS.rules} rules at a time.`);
    if (given.addresses === 'every-server' && state.hasTlds)
      location.addError('With "tlds: all" there are too many servers for "addresses: every-server".');
    const text = printStep({ misbehave: given }).replace('misbehave:', `rule ${++rules.added}:`);
    added = {
      ...{ letters: given.letters, addresses: given.addresses },
      text: text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text,
      effects: effectsOf(given, await readAnswer(given, location.at('misbehave', 'answer'))),
    };
    notes.add(
      'The servers were interfered with: a proxy in front of them changed their answers by the rules of "misbehave".',
    );
  }
  return {
    compile(context) {
      context.rules = added ? [...context.rules, added] : [];
      return [];
    },
  };
};
