import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import dns from 'dns-packet';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { analyzerOf } from '../analysis/analyzers.ts';
import { parseCapture } from '../analysis/capture/read.ts';
import { loadResults } from '../analysis/results/load.ts';
import { unpackTrace } from '../analysis/results/trace.ts';
import { PROJECT, readRows, rootlab, scratch } from './cli.ts';

const DAY = 86_400;
const FAMILIES = 'bind-9.20,unbound-1.17,pdns-recursor-4.8,knot-resolver-5.6';
const dir = scratch();
const sample = (name) => join(PROJECT, 'test/data/experiment-files', `${name}.yaml`);

async function run(file, out, ...flags) {
  const result = await rootlab(['experiment', file, '--out', join(dir, out), ...flags]);
  expect(result.exitCode, result.stderr).not.toBe(2);
  return { ...result, rows: readRows(join(dir, out)) };
}

const misses = (rows) =>
  rows.flatMap((row) =>
    row.error || row.result === 'fail'
      ? `${row.case} ${row.resolver} ${row.variant}: ${row.error ?? row.reason}`
      : [],
  );

describe('a new KSK that signs too soon', () => {
  let rows = [];
  let runs = [];
  const captureOf = ({ row }) => parseCapture(readFileSync(join(dir, 'soon', row.capture)));

  test('is followed after 40 days by all that have RFC 5011, and after 20 by none', async () => {
    const result = await run(sample('too-soon'), 'soon', '--server', 'k-nsd', '--resolver', FAMILIES);
    ({ rows } = result);
    ({ runs } = await loadResults([join(dir, 'soon')]));
    expect(result.exitCode).toBe(1);
    expect(result.stdout.replace(/\s+/g, ' ')).toContain('set to 2025-01-01, and moved in ticks of 12h, 2d');
    expect(rows.length).toBe(2 * 4);
    for (const row of rows) {
      const [follows, isPatient] = [!row.resolver.startsWith('pdns'), row.case === 'patient'];
      expect(row).toMatchObject({
        ...{ status: 'ok', anchor: follows ? 'managed' : 'static', day: isPatient ? 43 : 23 },
        ...{ validated: Number(follows && isPatient), result: isPatient || !follows ? 'pass' : 'fail' },
      });
    }
  });

  test("every signature is valid at the time of its packet, and has the real root's lifetime", () => {
    const lifetimes = new Set();
    for (const { time, wire, sourcePort, source } of captureOf(runs.at(-1)).messages) {
      if (sourcePort !== 53 || source.startsWith('172.20.')) continue;
      for (const { type, name, data } of dns.decode(wire).answers) {
        if (type !== 'RRSIG') continue;
        expect(time).toBeGreaterThan(data.inception);
        expect(data.expiration - time).toBeGreaterThan(7 * DAY);
        const isRootKeys = name === '.' && data.typeCovered === 'DNSKEY';
        lifetimes.add(
          `${isRootKeys ? 'keys' : 'others'} ${Math.floor((data.expiration - data.inception) / DAY)}`,
        );
      }
    }
    expect([...lifetimes].sort()).toEqual(['keys 21', 'others 13']);
  });

  test('the timeline has every tick, and traces show lab time', () => {
    const { timeline, trace } = runs.find(({ row }) => row.case === 'hasty');
    expect(timeline.ticks.filter(({ asked }) => asked === 1)).toHaveLength(1 + 10 + 6 + 1);
    expect(timeline.events.map(({ text }) => text)).toEqual([
      'root: { publish: [ ksk, next, zsk ] }',
      'root: { sign: [ next, zsk ] }',
    ]);
    expect(timeline.traces.flatMap(unpackTrace)).toHaveLength(timeline.ticks.length);
    expect(unpackTrace(trace)[0][3]).toMatch(/^lab time 2025-01-24 00:0\d:\d\d, day 23$/);
  });

  test('a capture that is read tick by tick gives the rows that it gives when read whole', () => {
    const { cell, resolver, row } = runs.at(-1);
    const capture = captureOf(runs.at(-1));
    const messages = capture.messages.filter(({ source, destination }) =>
      [source, destination].some((address) => resolver.addresses.includes(address)),
    );
    const [{ fields }] = analyzerOf(row.experiment).read({ cell, resolver, messages, events: [], capture });
    expect(row).toMatchObject(fields);
  });
});

test.concurrent('a learned key outlasts twenty days of being switched off, unless the anchor is read-only', async () => {
  const { rows } = await run(sample('kept-keys'), 'kept');
  expect(misses(rows)).toEqual([]);
  expect(rows.slice(0, 3).map(({ variant, day }) => `${variant} ${day}`)).toEqual([
    'running 43',
    'switched off 63',
    'started again 63',
  ]);
});

async function runFile(name, file, ...flags) {
  const path = join(dir, `${name}.yaml`);
  writeFileSync(path, JSON.stringify({ servers: 'k-nsd', ...file }));
  return run(path, name, ...flags);
}

test.concurrent('a static program gets errors and one with libraries gets rows, whether they resolve or not', async () => {
  const builds = {};
  for (const [linking, flags] of Object.entries({ static: ['-static'], dynamic: [] })) {
    const [source, program] = [join(import.meta.dirname, 'aging-resolver.c'), join(dir, linking)];
    await execa('cc', ['-Wall', '-Werror', ...flags, source, '-o', program]);
    builds[`${linking}-answers`] = { driver: 'custom', command: [program, '{{ipv4}}'] };
    builds[`${linking}-fails`] = { driver: 'custom', command: [program, 'servfail', '{{ipv4}}'] };
  }
  const steps = [{ name: 'later', advance: '1h', ask: 'x. A' }];
  const { rows, exitCode } = await runFile('proof', {
    resolvers: Object.keys(builds),
    define: { builds },
    steps,
  });
  const rowOf = (name) => rows.find(({ resolver }) => resolver.includes(name));
  expect(rowOf('static-answers').error).toMatch(/not seen to move.*cached TTL.*static/);
  expect(rowOf('static-fails').error).toMatch(/not seen to move.*never read.*static/);
  expect(rowOf('dynamic-answers')).toMatchObject({ status: 'ok', answered: 1, tickSeconds: 3600 });
  expect(rowOf('dynamic-fails')).toMatchObject({ status: 'ok', answered: 0, tickSeconds: 3600 });
  expect(exitCode).toBe(1);
});

test.concurrent('a file that BIND dated keeps its lab time, so a mirror zone outlasts a restart', async () => {
  const steps = [
    { wait: '1s' },
    { advance: '2h', every: '30m' },
    { copy: { available: false } },
    { restart: 'warm' },
    { name: 'after', ask: 'probe DS', expect: { rcode: 'NOERROR', 'root-queries': 0 } },
  ];
  const { rows } = await runFile('mirror', {
    resolvers: 'bind-9.20',
    'resolver-options': { 'local-root': true },
    steps,
  });
  expect(rows).toMatchObject([{ result: 'pass', tickDependent: null }]);
});

test.concurrent('--check-ticks marks the row of a timer that is shorter than the tick, also in a later report', async () => {
  // The resolver probes the root's keys once a day.
  const steps = [
    { name: 'start', ask: 'example. A' },
    { name: 'days', advance: '12d', every: '6d', ask: 'probe DS' },
  ];
  const file = { resolvers: 'unbound-1.17', anchor: { mode: 'managed' }, steps };
  const { rows, exitCode } = await runFile('ticks', file, '--check-ticks');
  expect([exitCode, rows]).toMatchObject([
    0,
    [
      { variant: 'start', tickDependent: false, tickChange: null },
      {
        asked: 2,
        dnskeyQueries: 2,
        tickDependent: true,
        tickChange: expect.stringMatching(/dnskeyQueries 2 became \d\d/),
      },
    ],
  ]);
  const { stdout } = await rootlab(['report', join(dir, 'ticks')]);
  expect(stdout.replace(/\s+/g, ' ')).toMatch(/depend on the tick.*days.*dnskeyQueries 2 became/);
});

test('VMs are refused with the reason, before anything boots', async () => {
  const { exitCode, stderr } = await rootlab(['experiment', sample('too-soon'), '--backend', 'vagrant']);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/moves the clock.*cannot see into a VM/)]);
});
