import { sum } from '../../common/collections.ts';
import { count } from '../../common/count.ts';
import { GATEWAY } from '../lab/lab.ts';
import type { Session } from './session.ts';

/** Adds up the datagrams that found a socket's buffer full, from the text of /proc/net/snmp and snmp6. */
function countBufferErrors(text: string): number {
  const [names = [], values = []] = [...text.matchAll(/^Udp: (.*)/gm)].map(([, line = '']) =>
    line.split(' '),
  );
  const overIpv6 = /^Udp6RcvbufErrors\s+(\d+)/m.exec(text)?.[1];
  return Number(values[names.indexOf('RcvbufErrors')] ?? 0) + Number(overIpv6 ?? 0);
}

/** The capture lacks a workload's client traffic, so only the kernel can tell that some of it was lost. */
export async function findLostPackets(session: Session): Promise<string | undefined> {
  const hosts = [GATEWAY, ...session.scenario.hosts.map(({ name }) => name)];
  const texts = await Promise.all(
    hosts.map((host) => session.run(host, 'cat /proc/net/snmp /proc/net/snmp6')),
  );
  const lost = sum(texts.map(countBufferErrors));
  return lost > 0 ? `full socket buffers dropped ${count(lost, 'packet')}` : undefined;
}
