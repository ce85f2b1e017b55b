import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRows, rootlab, scratch } from './cli.ts';

const dir = scratch();

test('a truncated response is asked for again over TCP, and is no answer under "transport: udp"', async () => {
  writeFileSync(
    join(dir, 'big.yaml'),
    `servers: k-nsd
root: { records: $GENERATE 1-60 big. AAAA 2001:db8::$ }
steps:
  - { name: stub, ask: big. AAAA, expect: { rcode: NOERROR, answers: 60 } }
  - { name: udp, ask: big. AAAA, transport: udp, expect: { rcode: NOERROR } }`,
  );
  await rootlab(['experiment', 'big.yaml', '--resolver', 'unbound-1.17', '--out', 'out'], { cwd: dir });
  expect(readRows(join(dir, 'out'))).toMatchObject([
    { variant: 'stub', result: 'pass', asked: 1, rcodes: { NOERROR: 1 } },
    { variant: 'udp', result: 'fail', reason: 'rcode: expected NOERROR, got TC', rcodes: { TC: 1 } },
  ]);
});
