import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { askEach } from './steps.ts';

test('a long list for many resolvers, spread out, fits in one argument', async () => {
  const resolvers = Array.from({ length: 50 }, (_, n) => ({
    name: `r${n}`,
    address: { 4: `172.20.0.${n + 3}` },
  }));
  const queries = Array.from({ length: 600 }, (_, n) => ({ name: `www.missing-${n}.`, type: 'A', pause: 1 }));
  let script = '';
  const run = (_, text) => {
    script = text;
  };
  await askEach(queries, 1)({ scenario: { resolvers }, failedResolvers: new Map(), run });
  // With -n the shell only parses.
  expect(execaSync('sh', ['-nc', script]).exitCode).toBe(0);
  expect(script).toContain('{ ask 172.20.0.3; } &\n{ sleep 0.020; ask 172.20.0.4; } &');
});
