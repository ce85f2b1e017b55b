import { sourceName } from '../capture/chunks.ts';
import type { Message } from '../capture/message.ts';
import { streamCapture } from '../capture/read.ts';
import { Journeys } from '../capture/undouble.ts';
import { serverOf, Traffic } from './traffic.ts';

/** A service has an IPv4 and an IPv6 address. More than that suggests that others' traffic is mixed in. */
const USUAL_ADDRESSES = 2;
const ADDRESSES_SHOWN = 4;

const LEFT_OUT = {
  malformed: 'Messages left out because they are malformed',
  direction: 'Messages left out because they are neither a query to port 53 nor a response from it',
  address: "Messages left out because they are not the service's",
  copy: 'Messages left out because the capture saw them before, on another interface',
};

/** Counts the traffic of one service. Without `addresses`, every server in the captures is taken to be it. */
export async function countCaptures(
  paths: string[],
  addresses?: Set<string>,
): Promise<{ traffic: Traffic; notes: string[] }> {
  const traffic = new Traffic();
  const notes: string[] = [];
  const servers = new Set<string>();
  const leftOut = { malformed: 0, direction: 0, address: 0, copy: 0 };

  for (const path of paths) {
    const journeys = new Journeys();
    const isCopy = (found: Message) => {
      const known = journeys.count;
      return journeys.numberOf(found) <= known;
    };
    const message = (found: Message) => {
      const server = serverOf(found);
      if (server === null) leftOut[found.malformed ? 'malformed' : 'direction']++;
      else if (addresses && !addresses.has(server)) leftOut.address++;
      else if (found.tap && isCopy(found)) leftOut.copy++;
      else {
        traffic.dayAt(found.time).add(found);
        if (servers.size <= ADDRESSES_SHOWN) servers.add(server);
      }
    };
    const tally = await streamCapture(path, { message });
    notes.push(...tally.all().map((sentence) => `${sourceName(path)}: ${sentence}`));
  }

  for (const [reason, sentence] of Object.entries(LEFT_OUT)) {
    const count = leftOut[reason as keyof typeof LEFT_OUT];
    if (count > 0) notes.push(`${sentence}: ${count}.`);
  }
  if (!addresses && servers.size > USUAL_ADDRESSES) {
    const shown =
      [...servers].slice(0, ADDRESSES_SHOWN).join(', ') + (servers.size > ADDRESSES_SHOWN ? ' and more' : '');
    notes.push(`All of these were counted as the service: ${shown}. --service-address names its own.`);
  }
  return { traffic, notes };
}
