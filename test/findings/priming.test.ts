// The findings of the RSSAC028 implementation study that packaged software can show.
// docs/trust.md compares each with the study.
// Where glue is partial an outcome can be left to chance, so those cells are not asserted on.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import dnsPacket from 'dns-packet';
import { beforeAll, describe, expect, test } from 'vitest';
import { loadCapture } from '../../analysis/capture/read.ts';
import { ROOT_ADDRESSES } from '../../zones/addresses.ts';
import { readRows, rootlab, scratch } from '../cli.ts';

const dir = scratch();
const IN_ROOT = '5.3,5.3.1,5.6,5.6.1';
const NO_GLUE = 'c-bind,k-bind';

/** Runs a sweep before the tests of a block, and gives a way to pick its rows. A pick is never empty. */
function sweep(name, ...flags) {
  const out = join(dir, name);
  beforeAll(async () => {
    const { exitCode, stderr } = await rootlab(['sweep', '--wait', '2', '--out', out, ...flags]);
    expect(exitCode, stderr).toBe(0);
  });
  return (resolver = /./, where = {}) => {
    const chosen = (row) => Object.entries(where).every(([key, list]) => list.split(',').includes(row[key]));
    const rows = readRows(out).filter((row) => resolver.test(row.resolver) && chosen(row));
    expect(rows.length).toBeGreaterThan(0);
    return rows;
  };
}

const placeOf = ({ scheme, server, resolver }) => `${scheme} ${server} ${resolver}`;
const total = (rows, field) => rows.reduce((sum, row) => sum + row[field], 0);

function expectAll(rows, fields) {
  for (const row of rows) expect(row, placeOf(row)).toMatchObject(fields);
}

/** One resolver's messages in a sweep's capture. */
async function messagesOf(name, { capture, resolverAddresses }) {
  const { messages } = await loadCapture(join(dir, name, capture));
  return messages.filter(
    (m) => resolverAddresses.includes(m.source) || resolverAddresses.includes(m.destination),
  );
}

const WORKS = { primed: true, resolved: [true, true] };
const UNPRIMED = { primed: false, resolved: [true, true] };
const FAILS = { primed: false, resolved: [false, false] };
const SOME = expect.toSatisfy((count) => count > 0);

describe('the default sweep', () => {
  const rows = sweep('default');
  const captureOf = ({ capture }) => join(dir, 'default', capture);

  test('has a row for each of twelve resolvers under each of nine schemes', () => {
    expect(rows()).toHaveLength(108);
    expectAll(rows(), { status: 'ok', server: 'current', simulated: true, standIn: true });
  });

  test('every resolver validates both check domains', async () => {
    for (const row of rows(/./, { scheme: '5.1,5.2,5.5' })) {
      const { messages } = await loadCapture(captureOf(row));
      const answers = messages.filter(
        ({ response, source, name }) =>
          response && row.resolverAddresses.includes(source) && !/probe/.test(name),
      );
      expect(
        answers.map(({ name, flags }) => [name, flags.ad]),
        placeOf(row),
      ).toEqual([
        ['example.', true],
        ['example2.', true],
      ]);
    }
  });

  test('Knot Resolver and PowerDNS prime at start-up, Unbound before its first work, BIND after', () => {
    expectAll(rows(/^(knot|pdns)/), { moment: '<' });
    expectAll(rows(/^unbound/), { moment: '=' });
    expectAll(rows(/^bind/), { moment: '>' });
  });

  test('Knot Resolver fails under 5.4, and works under 5.5 and 5.5.1', () => {
    expectAll(rows(/^knot/, { scheme: '5.4' }), FAILS);
    expectAll(rows(/^knot/, { scheme: '5.5,5.5.1' }), WORKS);
  });
});

describe('the cube', () => {
  const rows = sweep('cube', '--server', 'groups');

  test('Knot Resolver neither primes nor resolves under 5.4, with any server', () => {
    expectAll(rows(/^knot/, { scheme: '5.4' }), { ...FAILS, rootDomainNsQueries: SOME });
  });

  test('PowerDNS 4.8 and later fail where groups I and II give no addresses; 4.4 resolves, unprimed', () => {
    expectAll(rows(/^pdns-recursor-(4\.8|5)/, { scheme: IN_ROOT, server: NO_GLUE }), {
      ...FAILS,
      addressQueries: 0,
    });
    expectAll(rows(/^pdns-recursor-4\.4/, { scheme: IN_ROOT, server: NO_GLUE }), {
      ...UNPRIMED,
      learnedShare: 0,
    });
  });

  test('Unbound and BIND ask for the missing addresses there', () => {
    expectAll(rows(/^(unbound|bind)/, { scheme: IN_ROOT, server: NO_GLUE }), {
      ...WORKS,
      addressQueries: SOME,
    });
  });

  test('nobody fails because of 5.5 or 5.5.1', () => {
    expectAll(rows(/./, { scheme: '5.5,5.5.1' }), { resolved: [true, true] });
    expectAll(rows(/./, { scheme: '5.5', server: 'c-bind,k-nsd,l-knot,x8' }), WORKS);
  });

  test('old PowerDNS does not prime under 5.1 and 5.2', () => {
    expectAll(rows(/^pdns-recursor-4\.4/, { scheme: '5.1,5.2' }), UNPRIMED);
  });

  test('PowerDNS asks for no root server address with group I', () => {
    expectAll(rows(/^pdns/, { server: 'c-bind', scheme: `5.1,5.2,5.4,5.5,${IN_ROOT}` }), {
      addressQueries: 0,
    });
  });

  test('BIND 9.18 and 9.20 prime at 1,232 bytes, without TCP', () => {
    expectAll(rows(/^bind-9\.(18|20)/, { scheme: '5.1', server: 'k-nsd' }), {
      ednsSize: 1232,
      tcpSessions: 0,
    });
  });

  test('Knot Resolver asks for all 26 addresses under 5.1 too', () => {
    expectAll(rows(/^knot/, { scheme: '5.1' }), { addressQueries: expect.toSatisfy((count) => count >= 26) });
  });

  test('x7 causes the most TCP traffic', () => {
    const others = ['c-bind', 'k-bind', 'k-nsd', 'd-nsd', 'k-knot', 'l-knot', 'x8'];
    const bytesOf = (server) => total(rows(/./, { server }), 'tcpBytes');
    expect(bytesOf('x7')).toBeGreaterThan(Math.max(...others.map(bytesOf)));
  });
});

// It offers more than 512 bytes to an address that has answered it. At this distance no answer can come first.
describe('BIND 9.16 with the root 30 ms away', () => {
  const rows = sweep(
    'far',
    ...'--delay 30 --resolver bind-9.16 --scheme 5.1,5.3,5.3.1 --server k-bind,k-nsd'.split(' '),
  );

  test('primes at 512 bytes', () => expectAll(rows(), { ednsSize: 512, resolved: [true, true] }));

  test('primes over TCP under 5.3, but not under 5.3.1', () => {
    expectAll(rows(/./, { scheme: '5.3' }), { primingOverTcp: true });
    expectAll(rows(/./, { scheme: '5.3.1' }), { primingOverTcp: false });
  });
});

describe('hints: file', () => {
  const rows = sweep('hints', '--hints', 'file', '--scheme', '5.1,5.3', '--server', 'c-bind,x8');

  test('PowerDNS does not prime', () => expectAll(rows(/^pdns/), { primed: false }));

  test('BIND does not prime under 5.3 with group I, and does where it gets addresses', () => {
    expectAll(rows(/^bind/, { scheme: '5.3', server: 'c-bind' }), UNPRIMED);
    expectAll(rows(/^bind/, { scheme: '5.3', server: 'x8' }), WORKS);
  });
});

describe('clock: skewed', () => {
  const rows = sweep('clock', '--clock', 'skewed', '--scheme', '5.1,5.2,5.3,5.4', '--server', 'x8');

  test('nobody resolves, and the results say how the clock was simulated', () => {
    expectAll(rows(), { resolved: [false, false] });
    expect(readFileSync(join(dir, 'clock/report.md'), 'utf8')).toMatch(/signatures' validity is moved/);
  });

  test('Knot Resolver does not prime', () => expectAll(rows(/^knot/), { primed: false }));

  test('PowerDNS 4.7 and later prime only under 5.1 and 5.2', () => {
    expectAll(rows(/^pdns-recursor-(4\.8|5)/, { scheme: '5.1,5.2' }), { learnedShare: SOME });
    expectAll(rows(/^pdns-recursor-(4\.8|5)/, { scheme: '5.3,5.4' }), { primed: false });
  });
});

describe('tcp: blocked', () => {
  const rows = sweep(
    'tcp',
    '--tcp',
    'blocked',
    '--scheme',
    `5.1,${IN_ROOT}`,
    '--server',
    'x7,k-nsd',
    '--resolver',
    'unbound,bind-9.16',
  );

  test('BIND 9.16 may fail one test query, but never both', () => {
    expectAll(rows(/^bind/), { resolved: expect.arrayContaining([true]) });
  });

  test('BIND 9.16 never primes where every answer is truncated', () => {
    expectAll(rows(/^bind/, { scheme: IN_ROOT, server: 'x7' }), { primed: false });
  });

  test('with x7, Unbound fails wherever the answer has TC', () => {
    expectAll(rows(/^unbound/, { scheme: IN_ROOT, server: 'x7' }), FAILS);
    expectAll(rows(/^unbound/, { scheme: '5.1', server: 'x7' }), WORKS);
  });
});

// About one cold start in four fails, so 48 of them are all alike about once in a million times.
describe('PowerDNS 4.8 and 5.2 on the current system, repeated', () => {
  const rows = sweep(
    'rates',
    '--scheme',
    '5.3,5.6',
    '--resolver',
    'pdns-recursor-4.8,pdns-recursor-5.2',
    '--repeat',
    '12',
  );
  const failed = ({ resolved }) => resolved.includes(false);

  test('fail the first test query just when their first two priming responses lack glue', async () => {
    expect(new Set(rows().map(failed))).toEqual(new Set([true, false]));
    for (const row of rows()) {
      const messages = await messagesOf('rates', row);
      const [first, second] = messages.filter(
        (m) => m.response && m.name === '.' && m.type === 'NS' && !m.flags.tc,
      );
      const bare = first.additional.records === 0 && second.additional.records === 0;
      expect([row.resolved[0], /had no addresses/.test(row.cause)], placeOf(row)).toEqual([!bare, bare]);
    }
  });

  test('are named in the report with their rates', () => {
    const report = readFileSync(join(dir, 'rates/report.md'), 'utf8');
    const { scheme, resolver } = rows().find(failed);
    const failures = rows().filter(
      (row) => row.scheme === scheme && row.resolver === resolver && failed(row),
    );
    expect(report).toContain(`${failures.length} of 12 cold starts (95% interval`);
  });
});

describe('BIND 9.18 and 9.20 with the partial glue of Knot DNS', () => {
  const rows = sweep(
    'partial',
    '--scheme',
    '5.1',
    '--server',
    'k-knot',
    '--resolver',
    'bind-9.18,bind-9.20',
    '--repeat',
    '6',
  );

  // BIND can settle on one such hint for all 40 probes, so a cold start's share can be anything from 0 to 1.
  test('send the probes to new addresses, or to a hint for which the glue has no new one', async () => {
    const letters = Object.values(ROOT_ADDRESSES);
    for (const row of rows()) {
      const messages = await messagesOf('partial', row);
      const priming = messages.find(({ response, name, type }) => response && name === '.' && type === 'NS');
      const glue = dnsPacket.decode(priming.wire).additionals.map(({ data }) => data);
      const given = letters.flatMap(({ alternative }) => alternative.filter((one) => glue.includes(one)));
      const leftOver = letters.flatMap(({ real, alternative }) =>
        real.filter((_, family) => !glue.includes(alternative[family])),
      );
      expect([given.length, leftOver.length]).toEqual([23, 3]);
      const asked = messages
        .filter(
          ({ response, name, source }) =>
            !response && name.includes('probe') && row.resolverAddresses.includes(source),
        )
        .map(({ destination }) => destination);
      expect(asked.length).toBeGreaterThanOrEqual(40);
      expect([...given, ...leftOver], placeOf(row)).toEqual(expect.arrayContaining(asked));
      expect(row.learnedShare).toBeCloseTo(asked.filter((one) => given.includes(one)).length / asked.length);
      if (row.learnedShare > 0) expect(row.cause).toBeNull();
    }
    expect(total(rows(), 'learnedShare') / rows().length).toBeGreaterThan(0.5);
  });
});

describe('config: stock', () => {
  const rows = sweep('stock', '--config', 'stock', '--scheme', '5.1,5.5', '--server', 'k-nsd');

  test('all resolve, and all but PowerDNS prime at start-up', () => {
    expectAll(rows(), { resolved: [true, true], config: 'stock' });
    expectAll(rows(/^(bind|unbound|knot)/), { moment: '<', validated: true });
  });

  test('PowerDNS sends no IPv6, and validates from 4.5 on, since test queries set AD', async () => {
    for (const row of rows(/^pdns/)) {
      expect((await messagesOf('stock', row)).filter(({ source }) => source.includes(':'))).toEqual([]);
    }
    expectAll(rows(/^pdns-recursor-4\.4/), { validated: false });
    expectAll(rows(/^pdns-recursor-(4\.8|5)/), { validated: true });
  });
});
