import { expect, test } from 'vitest';
import { givenAddresses } from './given-addresses.ts';

const zone = (...lines) => ({
  text: lines.map((line) => line.replace(' ', '\t60\tIN\t').replace(' ', '\t')).join('\n'),
});

test('a root zone gives the addresses of its own servers alone, and its glue beats their zone', () => {
  const root = zone(
    '. NS a.x.',
    '. NS b.x.',
    'a.x. A 192.0.2.1',
    'a.x. AAAA 2001:db8::1',
    'retired.x. A 192.0.2.3',
  );
  const child = zone('a.x. A 192.0.2.9', 'b.x. A 192.0.2.2', 'retired.x. A 192.0.2.3');
  expect(givenAddresses({ zones: [root, child] })).toEqual(['192.0.2.1', '2001:db8::1', '192.0.2.2']);
});
