import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';

/** A folder that goes when the test file ends, and a way to save files in it. */
export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), 'rootlab-zones-'));
  afterAll(() => rmSync(dir, { recursive: true, force: true }));
  let count = 0;
  const save = (content) => {
    const path = join(dir, `${count++}.zone`);
    writeFileSync(path, content);
    return path;
  };
  return { dir, save };
}

export const SOA = '. 86400 IN SOA a.root-servers.net. nstld.example. 2023041902 1800 900 604800 86400';

/** A made-up root with each kind of record that the real one has. */
export const ROOT = [
  SOA,
  '. 86400 IN RRSIG SOA 8 0 86400 20230502170000 20230419160000 1 . AAAA',
  '. 518400 IN NS a.root-servers.net.',
  '. 518400 IN NS b.root-servers.net.',
  '. 518400 IN RRSIG NS 8 0 518400 20230502170000 20230419160000 1 . BBBB',
  '. 86400 IN NSEC arpa. NS SOA RRSIG NSEC DNSKEY ZONEMD',
  '. 172800 IN DNSKEY 256 3 8 AwEAAbF1',
  `. 86400 IN ZONEMD 2023041902 1 1 ${'ab'.repeat(48)}`,
  'arpa. 172800 IN NS b.root-servers.net.',
  'com. 172800 IN NS a.gtld-servers.net.',
  `com. 86400 IN DS 1 8 2 ${'cd'.repeat(32)}`,
  'net. 172800 IN NS a.gtld-servers.net.',
  'net. 172800 IN NS only.gtld-servers.net.',
  `net. 86400 IN DS 2 8 2 ${'ef'.repeat(32)}`,
  'a.gtld-servers.net. 172800 IN A 192.0.2.1',
  'only.gtld-servers.net. 172800 IN AAAA 2001:db8:0:0:0:0:0:a',
  'a.root-servers.net. 518400 IN A 198.41.0.4',
  'b.root-servers.net. 518400 IN A 199.9.14.201',
];

export const badInput = (message) => ({ badInput: true, message: expect.stringMatching(message) });
