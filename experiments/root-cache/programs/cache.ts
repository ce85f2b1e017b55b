// `node cache.mjs CONFIG.json`: the draft's root data cache and its analyzer, for one resolver.
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import dnsPacket, { type Answer } from 'dns-packet';
import type { AddressPair } from '../../../common/address-pair.ts';
import { askTcp, askUdp, framed, onFrame } from '../../../orchestrator/programs/dns/transport.ts';
import { answer } from './answer.ts';
import { listenUdp, report } from './listen.ts';
import { RootData } from './root-data.ts';

export interface CacheConfig {
  /** The cache listens on these addresses, and sends from them. */
  address: AddressPair;
  /** The cache asks this one root server. */
  root: AddressPair;
  /** The anchor is the root's KSK, as a line of a zone file. */
  trustAnchor: string;
  passedOn: string[];
}

const { address, root, trustAnchor, passedOn }: CacheConfig = JSON.parse(
  readFileSync(process.argv[2] ?? '', 'utf8'),
);
const [flags, , algorithm, key = ''] = trustAnchor.split(/\s+/).slice(-4);
const data = new RootData({
  flags: Number(flags),
  algorithm: Number(algorithm),
  key: Buffer.from(key, 'base64'),
});

const apexQuery = (type: 'SOA' | 'AXFR') =>
  dnsPacket.encode({ type: 'query', id: randomInt(0x10000), questions: [{ name: '.', type }] });

function transfer(): Promise<Answer[]> {
  const socket = connect({ host: root[4], port: 53, localAddress: address[4], timeout: 5000 });
  const records: Answer[] = [];
  return new Promise<Answer[]>((resolve, reject) => {
    const fail = () => reject(new Error('the transfer of the root zone failed'));
    socket.on('error', reject).on('timeout', fail).on('close', fail);
    onFrame(socket, (message) => {
      records.push(...(dnsPacket.decode(message).answers ?? []));
      if (records.length > 1 && records.at(-1)?.type === 'SOA') resolve(records.slice(0, -1));
    });
    socket.write(framed(apexQuery('AXFR')));
  }).finally(() => socket.destroy());
}

/** Steps 3 and 4 of the draft's section 7. */
async function checkSerial(): Promise<void> {
  const [soa] = dnsPacket.decode(await askUdp(root[4], 53, apexQuery('SOA'), address[4])).answers ?? [];
  if (soa?.type !== 'SOA' || soa.data.serial === data.serial) return;
  data.paused = true;
  const { flushes } = data;
  data.analyze(await transfer());
  console.error(`serial ${data.serial}: ${data.flushes > flushes ? 'flushed' : 'same fingerprint, kept'}`);
}

data.analyze(await transfer());

// The runner takes the IPv4 UDP socket for readiness, so it comes last.
for (const ip of [6, 4] as const) {
  const by = (udp: boolean) => (query: Buffer) =>
    answer(query, data, {
      udp,
      passedOn,
      askRoot: (wire) => (udp ? askUdp : askTcp)(root[ip], 53, wire, address[ip]),
    });
  const tcp = createServer({ noDelay: true }, (client) =>
    onFrame(client.on('error', report), (query) =>
      by(false)(query).then((response) => client.write(framed(response)), report),
    ),
  );
  await once(tcp.listen(53, address[ip]), 'listening');
  await listenUdp(address[ip], by(true));
}

// A failure here ends the program, and so the cell: a cache without its analyzer would be a false finding.
for (;;) {
  await sleep(data.refresh * 1000);
  await checkSerial();
}
