import dnsPacket from 'dns-packet';
import { expect, test } from 'vitest';
import { buildCapture, opt, query, response } from '../capture/build.fixture.ts';
import { peerLabels } from './labels.ts';
import { resolverLines } from './printer.ts';

const [resolver, real, alternative] = ['fd00::20:0:3', '2001:503:ba3e::2:30', '2a04:b907::101'];
const label = peerLabels({
  addresses: {
    client: ['fd00::20:0:1'],
    helper: ['2a04:b907::30'],
    letters: { a: { real: [real], alternative: [alternative] } },
    others: { sink: ['192.0.2.9'] },
  },
});

test("a trace holds one resolver's messages, timed from its first", () => {
  const additionals = [opt()];
  const signature = {
    ...{ typeCovered: 'NS', algorithm: 8, labels: 0, originalTTL: 1, expiration: 2, inception: 1 },
    ...{ keyTag: 1, signersName: '.', signature: Buffer.alloc(4) },
  };
  const answers = [
    { name: '.', type: 'NS', data: 'a' },
    { name: '.', type: 'RRSIG', data: signature },
  ];
  const glue = { name: 'a', type: 'AAAA', data: alternative };
  const { messages } = buildCapture([
    { from: 'fd00::20:0:4', to: real, dns: query('.', 'NS') },
    { from: resolver, to: real, dns: query('.', 'NS', { additionals: [opt(512)] }) },
    {
      from: real,
      to: resolver,
      dns: response('.', 'NS', { flags: dnsPacket.TRUNCATED_RESPONSE, additionals }),
    },
    { from: resolver, to: real, tcp: true, dns: query('.', 'NS', { additionals }) },
    {
      from: real,
      to: resolver,
      tcp: true,
      dns: response('.', 'NS', { answers, additionals: [glue, opt()] }),
    },
    { from: resolver, to: alternative, dns: query('NoPe', 'A') },
    { from: alternative, to: resolver, dns: response('NoPe', 'A', { flags: 3 }) },
  ]);
  expect(messages.map(resolverLines({ id: 'bind', addresses: [resolver], label }))).toEqual([
    null,
    'bind 0.000000 --6-> @a . NS (udp=512,DO)',
    'bind 0.001000 <--6- @a . NS (sz=28,TC,udp=1232,DO)',
    'bind 0.002000 -T6-> @a . NS (udp=1232,DO)',
    'bind 0.003000 <-T6- @a . NS (sz=105,an=1/1,ar=1,udp=1232,DO)',
    'bind 0.004000 --6-> @New-A nope. A',
    'bind 0.005000 <--6- @New-A nope. A (sz=22,NXDOMAIN)',
  ]);
});

test('hosts go by their role, and strangers by their address', () => {
  const labels = ['fd00::20:0:1', '2a04:b907::30', '192.0.2.9', '192.0.2.1'].map(label);
  expect(labels).toEqual(['@client', '@helper', '@sink', '192.0.2.1']);
});
