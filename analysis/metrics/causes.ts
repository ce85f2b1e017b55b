import type { Message } from '../capture/message.ts';
import { readRecords } from '../capture/records.ts';
import { groupBy } from '../results/collections.ts';
import { count } from '../tables/table.ts';
import type { PrimingFields } from './priming.ts';
import { isAddressType, type Traffic } from './traffic.ts';

/** Says what the trace shows, or nothing. No rule may know which program it looks at. */
type Rule = (traffic: Traffic, fields: PrimingFields) => string | false;

/** Asking every root address once is not yet a loop. */
const LOOP = 27;

const responsesTo = (exchanges: Traffic['sent']) => exchanges.flatMap(({ response }) => response ?? []);
const isWhole = (response: Message) => !response.flags.tc && response.rcode === 0;

const truncatedWithoutTcp: Rule = ({ sent, events }) => {
  const answered = new Set(
    responsesTo(sent)
      .filter(isWhole)
      .map(({ name, type }) => `${name} ${type}`),
  );
  const cut = sent.find(
    ({ query, response }) => response?.flags.tc && !answered.has(`${query.name} ${query.type}`),
  );
  if (!cut || sent.some(({ response }) => response?.transport === 'tcp')) return false;
  const tried = events.some(
    ({ kind, source, time }) =>
      kind === 'tcp-syn' && source !== cut.query.destination && time >= cut.query.time,
  );
  const question = `${cut.query.name} ${cut.query.type}`;
  const subject = question === '. NS' ? 'the priming response' : `the answer to \`${question}\``;
  return `${subject} was truncated, and TCP ${tried ? 'got no answer' : 'was not tried'}`;
};

const noAddresses: Rule = ({ priming, forAddresses }, { glue }) =>
  glue === 0 &&
  responsesTo(priming).some(isWhole) &&
  forAddresses.length === 0 &&
  'the priming response had no addresses, and none were asked for';

const loop: Rule = ({ sent }) => {
  const questions = groupBy(sent, ({ query }) => `${query.name} ${query.type}`);
  const [question, times] = [...questions].sort(([, a], [, b]) => b.length - a.length)[0] ?? ['', []];
  return times.length >= LOOP && `asked \`${question}\` ${count(times.length, 'time')}`;
};

const noPriming: Rule = ({ priming }, { primed }) =>
  primed === false && priming.length === 0 && 'sent no priming query';

const silence: Rule = ({ priming }) =>
  priming.length > 0 && responsesTo(priming).length === 0 && 'no priming query was answered';

const keptHints: Rule = ({ toRoot, alternative }, { primed }) => {
  if (primed !== false) return false;
  const told = responsesTo(toRoot).find((response) => {
    const { answer, additional } = readRecords(response);
    return (
      isWhole(response) &&
      [...answer, ...additional].some(({ type, data }) => isAddressType(type) && alternative.has(data))
    );
  });
  const later = told ? toRoot.filter(({ query }) => query.time > told.time).length : 0;
  return (
    later > 0 &&
    `was given new root addresses, but sent ${count(later, 'later query', 'later queries')} to the old ones`
  );
};

const RULES = [truncatedWithoutTcp, noAddresses, loop, noPriming, silence, keptHints];

/** The first rule that fits a failure. */
export function findCause(traffic: Traffic, fields: PrimingFields): string | null {
  if (fields.primed !== false && !fields.resolved?.includes(false)) return null;
  for (const rule of RULES) {
    const cause = rule(traffic, fields);
    if (cause) return cause;
  }
  return null;
}
