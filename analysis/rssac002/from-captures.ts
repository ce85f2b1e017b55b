import { sourceName } from '../capture/chunks.ts';
import { copyFinder } from '../capture/copies.ts';
import type { Message } from '../capture/message.ts';
import { DNS_PORTS, describePorts, type Ports } from '../capture/ports.ts';
import { type ReadOptions, streamCapture } from '../capture/read.ts';
import { ServiceTraffic, serverOf } from './traffic.ts';

/** A service has an IPv4 and an IPv6 address. More than that suggests that others' traffic is mixed in. */
const USUAL_ADDRESSES = 2;
const ADDRESSES_SHOWN = 4;

const reasons = (ports: Ports) => ({
  malformed: 'Messages left out because they are malformed',
  direction: `Messages left out because they are neither a query to ${describePorts(ports)} nor a response from it`,
  address: "Messages left out because they are not the service's",
  copy: 'Messages left out because the capture saw them before, in or out of a tunnel or on another interface',
});

/** Counts the traffic of one service. Without `addresses`, every server in the captures is taken to be it. */
export async function countCaptures(
  paths: string[],
  addresses?: Set<string>,
  options: ReadOptions = {},
): Promise<{ traffic: ServiceTraffic; notes: string[] }> {
  const { ports = DNS_PORTS } = options;
  const traffic = new ServiceTraffic();
  const notes: string[] = [];
  const servers = new Set<string>();
  const leftOut = { malformed: 0, direction: 0, address: 0, copy: 0 };

  for (const path of paths) {
    const isCopy = copyFinder();
    const message = (found: Message) => {
      const server = serverOf(found, ports);
      if (server === null) leftOut[found.malformed ? 'malformed' : 'direction']++;
      else if (addresses && !addresses.has(server)) leftOut.address++;
      else if (isCopy(found)) leftOut.copy++;
      else {
        traffic.dayAt(found.time).add(found);
        if (servers.size <= ADDRESSES_SHOWN) servers.add(server);
      }
    };
    const tally = await streamCapture(path, { message }, options);
    notes.push(...tally.all().map((sentence) => `${sourceName(path)}: ${sentence}`));
  }

  for (const [reason, sentence] of Object.entries(reasons(ports))) {
    const count = leftOut[reason as keyof typeof leftOut];
    if (count > 0) notes.push(`${sentence}: ${count}.`);
  }
  const days = [...traffic.days.values()];
  if (days.length > 0 && days.every((day) => day.total('queries') === 0)) {
    notes.push('Responses were counted, but no query: the queries were skipped, or not captured.');
  }
  if (!addresses && servers.size > USUAL_ADDRESSES) {
    const shown =
      [...servers].slice(0, ADDRESSES_SHOWN).join(', ') + (servers.size > ADDRESSES_SHOWN ? ' and more' : '');
    notes.push(`All of these were counted as the service: ${shown}. --service-address names its own.`);
  }
  return { traffic, notes };
}
