import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import dnsPacket from 'dns-packet';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { toolFromSuite } from '../../orchestrator/software/packaged.ts';
import { sandboxed } from '../../orchestrator/software/sandbox.ts';
import { formatRecords } from '../../zones/records.ts';
import { readZoneFile } from '../../zones/zone-file.ts';
import { scratch } from '../cli.ts';

const dir = scratch();
const timers = { serial: 1, refresh: 2, retry: 3, expire: 4, minimum: 86400 };
const [SOA, ...REST] = [
  { name: '.', type: 'SOA', data: { mname: 'a.xn--p1ai', rname: 'b', ...timers } },
  { name: '.', type: 'NS', data: 'a.xn--p1ai' },
  { name: 'xn--4dbrk0ce', type: 'NS', data: 'a.xn--p1ai' },
  { name: 'xn--p1ai', type: 'NS', data: 'a.xn--p1ai' },
  {
    name: 'xn--p1ai',
    type: 'DS',
    data: { keyTag: 1, algorithm: 8, digestType: 2, digest: Buffer.alloc(32, 1) },
  },
  { name: 'a.xn--p1ai', type: 'A', data: '192.0.2.1' },
].map((record) => ({ ...record, ttl: 86400 }));

const ZONE = `. 86400 IN NS a.xn--p1ai.
. 86400 IN SOA a.xn--p1ai. b. 1 2 3 4 86400
a.xn--p1ai. 86400 IN A 192.0.2.1
xn--4dbrk0ce. 86400 IN NS a.xn--p1ai.
xn--p1ai. 86400 IN DS 1 8 2 ${'01'.repeat(32)}
xn--p1ai. 86400 IN NS a.xn--p1ai.
`;

/** Saves what the real program prints of a transfer from a server on loopback, which sends these records. */
async function transfer(command, records) {
  const server = createServer((socket) =>
    socket.once('data', (query) => {
      const { id, questions } = dnsPacket.streamDecode(query);
      const encode = (record) =>
        dnsPacket.streamEncode({ type: 'response', id, questions, answers: [record] });
      socket.end(Buffer.concat(records.map(encode)));
    }),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const [name, ...flags] = command.split(' ');
  const args = ['@127.0.0.1', '-p', String(server.address().port), '.', 'AXFR', '+retry=0', ...flags];
  const tool = name === 'dig' && (await toolFromSuite(name));
  const [program, ...rest] = tool
    ? sandboxed({ ...tool, env: { LC_ALL: 'C.UTF-8' } }, { dir, share: [dir] }, [tool.program, ...args])
    : [name, ...args];
  const { stdout } = await execa(program, rest, { env: { LC_ALL: 'C.UTF-8' }, reject: false });
  server.close();
  const path = join(dir, 'transfer');
  writeFileSync(path, `${stdout}\n`);
  return { path, stdout };
}

test.each([
  ...['', ' +onesoa', ' +nocmd +onesoa', ' +multiline', ' +noall +answer', ' +idnout'].map(
    (flags) => `dig${flags}`,
  ),
  ...['dig +noclass +ttlunits', 'dig +nottlid', 'dig +unknownformat', 'dig +comments +qr +question'],
  ...['kdig', 'kdig +noidn', 'kdig +multiline', 'kdig +generic', 'kdig +noall +answer'],
])('%s gives the zone', async (command) => {
  const { path, stdout } = await transfer(command, [SOA, ...REST, SOA]);
  if (command === 'kdig') expect(stdout).toContain('рф.');
  expect(formatRecords(await readZoneFile(path)).replaceAll('\t', ' ')).toBe(ZONE);
});

test.each(['dig', 'dig +onesoa', 'dig +nocmd', 'dig +noall +answer', 'kdig'])(
  '%s is refused if the server hangs up',
  async (command) => {
    const { path } = await transfer(command, [SOA, ...REST.slice(0, 2)]);
    await expect(readZoneFile(path)).rejects.toThrow(/cut short/);
  },
);
