import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import packet from 'dns-packet';
import { expect, onTestFinished, test } from 'vitest';
import { opt } from '../../../analysis/capture/build.fixture.ts';
import { a, rrsig } from '../../../analysis/expectations/asked.fixture.ts';
import { decode } from '../dns/message.ts';
import { query } from './priming/material.fixture.ts';
import { RuleSet } from './rules.ts';

const rule = (action, match = {}, id = action.kind) => ({ id, match, action });
const names = (records) => records.map(({ name, type }) => `${name} ${type}`);

/** The real server refers to a TLD, with a signed DS and with glue. */
const referral = (wire) =>
  packet.encode({
    ...{ ...packet.decode(wire), type: 'response' },
    authorities: [{ name: 'web', type: 'NS', data: 'ns.web' }, rrsig('web', 'DS')],
    additionals: [a('ns.web'), rrsig('ns.web', 'A'), opt()],
  });

/** Gives the response to a query under these rules, if there is one. */
async function ask(rules, asked, more = {}) {
  const set = rules instanceof RuleSet ? rules : new RuleSet();
  if (set !== rules) set.replace(rules);
  const wire = query({ size: 1232, ...asked });
  let response = null;
  const reply = (bytes) => {
    response = packet.decode(bytes);
  };
  const exchange = { wire, query: decode(wire), client: '172.20.0.4', transport: 'udp', reply, ...more };
  await set.apply(exchange, (passed) => passed.reply(referral(passed.wire)));
  return response;
}

async function mockServer(respond) {
  const socket = createSocket('udp4', (wire, from) =>
    socket.send(
      packet.encode({ ...respond(packet.decode(wire)), type: 'response' }),
      from.port,
      from.address,
    ),
  );
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void socket.close());
  return { host: '127.0.0.1', port: socket.address().port };
}

test('glue goes with its signatures, and the referral stays', async () => {
  const { authorities, additionals } = await ask([rule({ kind: 'strip', parts: ['glue'] })]);
  expect(names([...authorities, ...additionals])).toEqual(['web NS', 'web RRSIG', '. OPT']);
});

test('a server without EDNS gives FORMERR with no OPT record, and answers a plain query', async () => {
  const rules = [rule({ kind: 'refuse', rcode: 1, edns: false }, { edns: true })];
  expect(await ask(rules)).toMatchObject({ id: 7, rcode: 'FORMERR', additionals: [] });
  expect(await ask(rules, { size: 0 })).toMatchObject({ rcode: 'NOERROR' });
});

test('`below` takes a name and all under it, label by label', async () => {
  const rules = [rule({ kind: 'drop' }, { below: 'web.' })];
  const asked = ['WEB', '_.web', 'cobweb', 'web.example', '.'];
  const dropped = await Promise.all(asked.map(async (name) => !(await ask(rules, { name }))));
  expect(dropped).toEqual([true, true, false, false, false]);
});

test('the effects of one rule meet the same share of queries, and each query counts once', async () => {
  const set = new RuleSet();
  set.replace(
    [{ kind: 'truncate' }, { kind: 'refuse', rcode: 5 }].map((one) => rule(one, { share: 0.3 }, 'r')),
  );
  const responses = await Promise.all(Array.from({ length: 1000 }, (_, id) => ask(set, { id })));
  const refused = responses.filter(({ rcode }) => rcode === 'REFUSED');
  expect(responses.filter(({ flag_tc }) => flag_tc)).toEqual(refused);
  expect(set.counts).toEqual({ r: { 4: refused.length } });
  expect(Math.abs(refused.length - 300)).toBeLessThan(45);
});

const RECORDS = [
  { name: '.', type: 2, ttl: 9, data: '026e73016500', target: 'ns.e.' },
  { name: '*.e.', type: 1, ttl: 9, data: 'c0000242' },
  ...Array.from({ length: 3 }, () => ({ name: 'big.', type: 16, ttl: 9, data: `c8${'61'.repeat(200)}` })),
];
const OWN = [rule({ kind: 'answer', records: RECORDS })];

test('own records answer with authority, with wildcards and the addresses of name servers', async () => {
  expect(await ask(OWN)).toMatchObject({
    ...{ flag_aa: true, answers: [{ data: 'ns.e' }] },
    additionals: [{ name: 'ns.e', data: '192.0.2.66' }, { type: 'OPT' }],
  });
  expect(await ask(OWN, { name: 'big', type: 'TXT', size: 0 })).toMatchObject({ flag_tc: true, answers: [] });
  expect((await ask(OWN, { name: 'big', type: 'TXT' })).answers).toHaveLength(3);
});

test("NODATA has the SOA of the real server's own zone, or else of the root", async () => {
  const upstream = await mockServer(({ questions: [{ name }] }) => ({
    answers: name === 'web' ? [] : [{ name, type: 'SOA', data: { mname: 'a', rname: 'b' } }],
  }));
  const soaOf = async (name) => names((await ask(OWN, { name, type: 'DS' }, { upstream })).authorities);
  expect([await soaOf('root-servers.net'), await soaOf('web')]).toEqual([
    ['root-servers.net SOA'],
    ['. SOA'],
  ]);
});

test("a provider's resolver is asked with RD, and its own queries pass the rule", async () => {
  const resolver = await mockServer(({ id, flag_rd }) => ({ id, flags: flag_rd ? 0x180 : 5 }));
  const rules = [rule({ kind: 'recurse', resolver }, { exceptClient: '172.20.0.9' })];
  expect(await ask(rules)).toMatchObject({ id: 7, rcode: 'NOERROR', flag_ra: true, flag_rd: false });
  expect(await ask(rules, {}, { client: 'fd00::20:0:9' })).toMatchObject({ flag_ra: false });
});
