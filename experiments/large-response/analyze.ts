import { type Analyzer, LabFailure, type Observation } from '../../analysis/analyzer.ts';
import { involves, type Message, type NetworkEvent } from '../../analysis/capture/message.ts';
import { isRightAnswer } from '../../analysis/metrics/answers.ts';
import { clientExchanges, pairExchanges } from '../../analysis/metrics/exchanges.ts';
import { rootAddresses } from '../../analysis/results/addresses.ts';
import { rcodeName } from '../../analysis/trace/describe.ts';
import { unique } from '../../common/collections.ts';
import { type Target, targetsOf } from './targets.ts';

const milliseconds = (from: Message | undefined, to: Message | undefined) =>
  from && to ? Math.round((to.time - from.time) * 1000) : null;

/** Without DO a server leaves the signatures out, and with them what makes the answer large. */
const isWhole = (response: Message, target: Target) =>
  !response.flags.tc &&
  response.answer.records > 0 &&
  response.wire.length === response.size &&
  (response.answer.signatures > 0 || (target.servers !== undefined && target.size === undefined));

const arrivalOf = ({ transport, fragments }: Message) =>
  transport === 'udp' && fragments > 1 ? 'fragments' : transport;

/** Finds the resolver's queries for the target's answer, and what the network did to them. */
function findAttempts({ cell, messages, events }: Observation, target: Target) {
  const servers = target.servers ?? [...rootAddresses(cell)];
  const attempts = pairExchanges(messages).filter(
    ({ query }) =>
      servers.includes(query.destination) &&
      query.name === target.name &&
      target.types.includes(query.type ?? ''),
  );
  const responses = attempts.flatMap(({ response }) => response ?? []).sort((a, b) => a.time - b.time);
  const whole = responses.filter((response) => isWhole(response, target));
  // A SYN or a lone fragment names no question, so those count that fall while the answer was awaited.
  const [from, until] = [attempts[0]?.query.time ?? Infinity, whole[0]?.time ?? Infinity];
  const sawEvent = (kind: NetworkEvent['kind']) =>
    events
      .filter(involves(servers))
      .some((one) => one.kind === kind && one.time >= from && one.time <= until);
  return { attempts, responses, whole, sawEvent };
}

function describeCause({ fields, asked, reply }: Measured): string | null {
  if (fields.resolved) return null;
  const end = `the client got ${reply ? rcodeName(reply.rcode) : 'no response'}`;
  if (!asked) return `it never asked for the answer under test; ${end}`;
  if (fields.arrivedBy) return `the answer arrived, yet ${end}`;
  const signs = [
    fields.fragments === 'lost' && 'fragments were lost',
    fields.truncated && 'UDP was truncated',
    fields.tcpFallback === 'failed' && 'TCP brought no answer',
  ].filter(Boolean);
  return `${signs.join(', ') || 'the answer never arrived'}; ${end}`;
}

function measureTarget(observation: Observation, target: Target, family?: 4 | 6) {
  const { cell, messages } = observation;
  const tests = clientExchanges(pairExchanges(messages), cell.addresses.client).filter(
    ({ query }) => query.name === target.test,
  );
  if (tests.length === 0) throw new LabFailure(`the capture lacks the test query ${target.test} A`);
  const { attempts, responses, whole, sawEvent } = findAttempts(observation, target);
  const missized = whole.find(({ size }) => size !== (target.size ?? size));
  if (missized) throw new LabFailure(`the padded answer had ${missized.size} bytes, not ${target.size}`);
  const stray = attempts.find(({ query }) => family && query.ip !== family);
  if (stray) throw new LabFailure(`the resolver asked over IPv${stray.query.ip}, which the case rules out`);

  const [first] = whole;
  const test = cell.tests.find(({ name }) => name === target.test);
  const replies = tests.flatMap(({ response }) => response ?? []).sort((a, b) => a.time - b.time);
  const rightReply = replies.find((reply) => test && isRightAnswer(reply, test));
  const reply = rightReply ?? replies[0];
  const overUdp = attempts.filter(({ query }) => query.transport === 'udp');
  const triedTcp = sawEvent('tcp-syn') || overUdp.length < attempts.length;
  const fragments = whole.some((response) => arrivalOf(response) === 'fragments') ? 'arrived' : 'none';
  const tcp = triedTcp ? 'failed' : 'none';
  const fields = {
    resolved: rightReply !== undefined,
    arrivedBy: first ? arrivalOf(first) : null,
    responseSize: first?.size ?? null,
    /** These are in the order first tried, and 0 is no EDNS. */
    ednsSizes: unique(overUdp.map(({ query }) => query.edns?.size ?? 0)),
    truncated: responses.some(({ flags }) => flags.tc),
    fragments: sawEvent('lost-fragments') ? 'lost' : fragments,
    tcpFallback: responses.some(({ transport }) => transport === 'tcp') ? 'answered' : tcp,
    /** This runs from the resolver's first query for the answer to its arrival. */
    fetchMs: milliseconds(attempts[0]?.query, first),
    /** This runs from the client's first query to the right answer or, failing that, to the first response. */
    answerMs: milliseconds(tests[0]?.query, reply),
    askedOver: unique(attempts.map(({ query }) => query.ip)),
    arrivedOver: first?.ip ?? null,
  } as const;
  return { fields, asked: attempts.length > 0, reply };
}

type Measured = ReturnType<typeof measureTarget>;

const nameFamilies = (families: number[]) => families.map((ip) => `IPv${ip}`).join(' ') || '-';

const TRANSPORT_LABELS = { udp: 'UDP', fragments: 'fragments', tcp: 'TCP' };

export const analyzer: Analyzer<Measured['fields']> = {
  title: 'Large responses',
  about:
    'Does a large answer reach each resolver, and by which way? "small" is the control beside the padded ' +
    '"large". "without it" means that the name resolved though the whole answer never arrived. ' +
    'A path that drops fragments tests nothing where none is sent, as at an EDNS size of 1,232: see the edns4096 cases.',
  columns: {
    resolved: { title: 'resolved', grade: ({ resolved }) => (resolved ? 'good' : 'bad') },
    arrivedBy: { title: 'arrived by' },
    responseSize: { title: 'bytes' },
    ednsSizes: {
      title: 'EDNS sizes',
      list: true,
      text: ({ ednsSizes }) => ednsSizes.map((size) => size || 'none').join(' ') || '-',
    },
    truncated: { title: 'truncated' },
    fragments: { title: 'fragments' },
    tcpFallback: { title: 'TCP' },
    fetchMs: { title: 'fetch ms' },
    answerMs: { title: 'answer ms' },
    askedOver: { title: 'asked over', list: true, text: ({ askedOver }) => nameFamilies(askedOver ?? []) },
    arrivedOver: {
      title: 'arrived over',
      text: ({ arrivedOver }) => nameFamilies(arrivedOver ? [arrivedOver] : []),
    },
  },
  read(observation) {
    const { probes: targets, family } = targetsOf(observation.cell);
    if (!targets?.length) throw new LabFailure('cell.json does not say which answers were under test');
    return targets.map((target) => {
      const measured = measureTarget(observation, target, family);
      return { variant: target.variant, fields: measured.fields, cause: describeCause(measured) };
    });
  },
  outcome({ resolved, arrivedBy }) {
    if (!resolved) return 'failed';
    return arrivedBy ? TRANSPORT_LABELS[arrivedBy] : 'without it';
  },
  grade({ resolved, arrivedBy }) {
    if (!resolved) return 'bad';
    return arrivedBy ? 'good' : 'doubtful';
  },
};
