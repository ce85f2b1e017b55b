// The main findings of the RSSAC028 implementation study of 2023, with one release of each family.
// findings/priming.test.ts has the rest, for every packaged release.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();
const [BIND, UNBOUND, PDNS, KNOT] = ['bind-9.18', 'unbound-1.17', 'pdns-recursor-4.8', 'knot-resolver-5.6'];
const OLD_PDNS = 'pdns-recursor-4.4';

const SWEEPS = {
  schemes: `--scheme 5.1,5.3,5.4,5.5 --server c-bind --resolver ${[BIND, UNBOUND, PDNS, OLD_PDNS, KNOT]}`,
  hints: `--hints file --scheme 5.3 --server c-bind --resolver ${[BIND, PDNS]}`,
  clock: `--clock skewed --scheme 5.1,5.3 --server x8 --resolver ${[PDNS, KNOT]}`,
  tcp: `--tcp blocked --scheme 5.1,5.3 --server x7 --resolver ${UNBOUND},bind-9.16`,
  real: `--addresses real --config stock --scheme 5.1 --server k-nsd --resolver ${UNBOUND}`,
};

// The sweep without TCP waits for time-outs, so the others run meanwhile.
beforeAll(async () => {
  const sweep = async (...names) => {
    for (const name of names) {
      const flags = [...SWEEPS[name].split(' '), '--wait', '1.5', '--out', join(dir, name)];
      const { exitCode, stderr } = await rootlab(['sweep', ...flags]);
      expect(exitCode, stderr).toBe(0);
    }
  };
  await Promise.all([sweep('tcp'), sweep('schemes', 'hints', 'clock', 'real')]);
});

const row = (sweep, scheme, resolver) =>
  readRows(join(dir, sweep)).find((one) => one.scheme === scheme && one.resolver.startsWith(resolver));

const WORKS = { primed: true, resolved: [true, true] };
const UNPRIMED = { primed: false, resolved: [true, true] };
const FAILS = { primed: false, resolved: [false, false] };
const SOME = expect.toSatisfy((count) => count > 0);

test('Knot Resolver and PowerDNS prime at start-up, Unbound before its first work, and BIND after', () => {
  const rows = [KNOT, PDNS, UNBOUND, BIND].map((resolver) => row('schemes', '5.1', resolver));
  expect(rows).toMatchObject(['<', '<', '=', '>'].map((moment) => ({ moment, ...WORKS, validated: true })));
});

test('Knot Resolver neither primes nor resolves under 5.4', () => {
  expect(row('schemes', '5.4', KNOT)).toMatchObject({ ...FAILS, rootDomainNsQueries: SOME });
});

test('where group I gives no addresses PowerDNS asks for none and fails, and Unbound and BIND ask for them', () => {
  expect(row('schemes', '5.3', PDNS)).toMatchObject({ ...FAILS, addressQueries: 0 });
  for (const resolver of [UNBOUND, BIND])
    expect(row('schemes', '5.3', resolver)).toMatchObject({ ...WORKS, addressQueries: SOME });
});

test.each([BIND, UNBOUND, PDNS, OLD_PDNS, KNOT])('%s does not fail because of 5.5', (resolver) => {
  expect(row('schemes', '5.5', resolver)).toMatchObject(WORKS);
});

test('old PowerDNS does not prime under 5.1', () => {
  expect(row('schemes', '5.1', OLD_PDNS)).toMatchObject(UNPRIMED);
});

test('with a hints file, neither PowerDNS nor BIND primes under 5.3 with group I', () => {
  expect(row('hints', '5.3', PDNS).primed).toBe(false);
  expect(row('hints', '5.3', BIND)).toMatchObject(UNPRIMED);
});

test('with a skewed clock Knot Resolver does not prime, and PowerDNS does under 5.1 but not 5.3', () => {
  for (const scheme of ['5.1', '5.3']) expect(row('clock', scheme, KNOT)).toMatchObject(FAILS);
  expect(row('clock', '5.1', PDNS)).toMatchObject({ learnedShare: SOME, resolved: [false, false] });
  expect(row('clock', '5.3', PDNS)).toMatchObject(FAILS);
  expect(readFileSync(join(dir, 'clock/report.md'), 'utf8')).toMatch(/signatures' validity is moved/);
});

test('without TCP, Unbound fails and older BIND does not prime where x7 truncates every answer', () => {
  expect(row('tcp', '5.1', UNBOUND)).toMatchObject({ ...WORKS, simulated: true });
  expect(row('tcp', '5.3', UNBOUND)).toMatchObject(FAILS);
  expect(row('tcp', '5.3', 'bind-9.16')).toMatchObject({ primed: false, tcpSessions: 0 });
});

test('with real addresses nothing shows whether a resolver primed', () => {
  expect(row('real', '5.1', UNBOUND)).toMatchObject({
    primed: null,
    resolved: [true, true],
    config: 'stock',
  });
});

test("the messages in a trace agree with tshark's reading of the capture", async () => {
  const path = join(dir, 'schemes', row('schemes', '5.3', BIND).capture);
  const fields = ['dns.id', 'dns.flags.response', 'dns.qry.name', 'dns.length', 'udp.length'];
  const flags = ['-Y', 'dns && !icmp && !icmpv6', '-Tfields', ...fields.map((name) => `-e${name}`)];
  const tshark = await execa('tshark', ['-r', path, ...flags]);
  const theirs = tshark.stdout.split('\n').flatMap((line) => {
    const [ids, responses, names, tcp, udp] = line.split('\t').map((field) => field.split(','));
    return ids.map((id, index) => {
      const name = `${names[index].toLowerCase().replace('<root>', '')}.`;
      return `${Number(id)} ${/1|True/.test(responses[index])} ${name} ${tcp[index] || udp[0] - 8}`;
    });
  });
  const trace = (await rootlab(['trace', path, '--json'])).stdout.split('\n').map((line) => JSON.parse(line));
  expect(trace.length).toBeGreaterThan(300);
  expect(trace.map(({ id, response, name, size }) => `${id} ${response} ${name} ${size}`).sort()).toEqual(
    theirs.sort(),
  );
});

test('report gives the same files again, with no lab software at hand', async () => {
  const files = ['metrics.json', 'metrics.csv', 'report.md', 'report.html'];
  const read = (folder, file) => readFileSync(join(dir, folder, file), 'utf8');
  cpSync(join(dir, 'schemes'), join(dir, 'copy'), { recursive: true });
  for (const file of files) rmSync(join(dir, 'copy', file));
  await rootlab(['report', join(dir, 'copy')], { env: { PATH: '', ROOTLAB_CACHE: join(dir, 'no-cache') } });
  for (const file of files) expect(read('copy', file), file).toBe(read('schemes', file));
});
