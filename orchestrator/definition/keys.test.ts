import { expect, test } from 'vitest';
import { mistakesIn } from '../scenario/file.fixture.ts';

test.each([
  ['keys: { next: { role: ksk, algorithm: 13, tag: 5 } }', /only an RSA key/],
  ['keys: { zsk: { padding: ml-dsa-44 } }', /always a real key/],
  ['keys: { big: { role: zsk, padding: ml-dsa-44, bits: 1024 } }', /no algorithm, bits or tag/],
  ['keys: { big: { role: ksk, padding: ml-dsa-44 } }\nanchor: { keys: big }', /cannot be a trust anchor/],
])('refuses %s', async (keys, mistake) => {
  const text = `${keys}\nsteps: [{ name: one, ask: probe }]`;
  expect(await mistakesIn(text)).toEqual([expect.stringMatching(mistake)]);
});
