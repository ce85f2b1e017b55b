import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();

/** Runs a file against one Unbound, and gives its rows by step and its summary. */
async function run(name, text) {
  const [file, out] = [join(dir, `${name}.yaml`), join(dir, name)];
  writeFileSync(file, `title: ${name}\nservers: k-nsd\n${text}`);
  const { stdout, stderr } = await rootlab(['experiment', file, '--resolver', 'unbound-1.17', '--out', out]);
  const rows = readRows(out);
  const wrong = rows.filter(({ error, result }) => error || result === 'fail');
  expect(
    wrong.map((row) => `${row.variant}: ${row.error ?? row.reason}`),
    stderr,
  ).toEqual([]);
  return {
    summary: stdout.replace(/\s+/g, ' '),
    ...Object.fromEntries(rows.map((row) => [row.variant, row])),
  };
}

test.concurrent('rules begin and end in mid-run, and rows count the queries that met them', async () => {
  const rows = await run(
    'rules',
    `anchor: none
steps:
  - { name: sound, ask: probe, expect: { rcode: NOERROR, root-tcp: 0 } }
  - misbehave: { match: forged. , answer: "forged. A 192.0.2.66" }
  - misbehave: { truncate: true }
  - { name: forged, ask: forged. A, expect: { answer: 192.0.2.66, root-tcp: { min: 1 } } }
  - misbehave: { tcp: reset }
  - { name: reset, ask: probe, timeout: 1s, expect: { answered: 0 } }
  - misbehave: clear
  - restart: cold
  - { name: cleared, ask: forged. A, expect: { rcode: NXDOMAIN, root-tcp: 0, letters: { min: 1, max: 5 } } }
  - misbehave: { match: never. A, rcode: REFUSED }
  - network: { tcp: blocked }
  - { name: untested, ask: probe, expect: { rcode: NOERROR } }
`,
  );
  expect(rows.sound).toMatchObject({ interfered: null, faultQueries: null });
  expect(rows.forged).toMatchObject({ interfered: true, simulated: true });
  const { rootQueries, rootTcp, faultQueries } = rows.forged;
  expect(faultQueries['rule 2: { truncate: true }']).toBe(rootQueries - rootTcp);
  expect(rows.reset.faultQueries['rule 3: { tcp: reset }']).toBeGreaterThan(0);
  expect(rows.cleared.reason).not.toContain('met no query');
  const unmet = 'network: { tcp: blocked }, rule 4: { match: never. A, rcode: REFUSED } met no query';
  expect(rows.untested.reason).toContain(unmet);
  expect(rows.summary).toContain('0 for rule 4');
  expect(rows.summary).toMatch(/held without meeting a fault.*servers were interfered with/);
});

test.concurrent("a stranger has a provider's resolver answer, and is silent without its rule", async () => {
  const rows = await run(
    'stranger',
    `hints-file: |
  192.0.2.53
before:
  - misbehave: { addresses: [192.0.2.53], as: resolver }
steps:
  - { name: intercepted, ask: probe, timeout: 3s }
  - misbehave: clear
  - restart: cold
  - { name: silent, ask: probe, timeout: 1s, expect: { rcode: NONE } }
`,
  );
  expect(Object.values(rows.intercepted.faultQueries)).toEqual([rows.intercepted.byLetter.other]);
  expect(rows.intercepted.largestResponse).toBeGreaterThan(200);
  expect(rows.silent.largestResponse).toBe(null);
});

test.concurrent('a zone breaks with its children, changes its keys and its host, and is repaired', async () => {
  const step = (change, rcode, ad) => `
  - zone: { land: ${change} }
  - advance: 1h
  - { ask: [www.signed.land. A +do], expect: { rcode: ${rcode}, ad: ${ad}, signed: ${ad} } }`;
  const rows = await run(
    'zone',
    `ttl: { ds: 60, delegation: 60 }
zones:
  land: { host: one, ttl: 60, algorithm: 13 }
  signed.land: { ttl: 60, algorithm: 13, records: "www A 192.0.2.1" }
steps:${[
      step('{ signing: bogus }', 'SERVFAIL', false),
      step('{ signing: nsec3, host: two }', 'NOERROR', true),
      step('{ keys: 2 }', 'SERVFAIL', false),
      step('{ algorithm: 15, ds: true }', 'NOERROR', true),
    ].join('')}`,
  );
  expect(rows['step-12'].result).toBe('pass');
});

test.concurrent('a wrong clock is set right, and a refusal to start is a finding', async () => {
  const rows = await run(
    'clock',
    `clock: skewed
anchor: { mode: managed }
steps:
  - { name: skewed, ask: probe, expect: { rcode: SERVFAIL } }
  - clock: correct
  - advance: 1h
  - { name: correct, ask: probe, expect: { ad: true } }
  - { restart: warm, anchor-file: missing, settle: 0s }
  - { name: refused, ask: probe, timeout: 500ms, expect: { rcode: NONE } }
  - { restart: cold, settle: 0s }
  - { name: restored, ask: probe, expect: { ad: true } }
`,
  );
  expect(rows.refused.reason).toMatch(/it refused to start, and logged: .*root\.key/);
  expect(rows.restored.reason).not.toContain('refused');
});
