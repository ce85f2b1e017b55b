import { dropCopies } from '../../analysis/capture/copies.ts';
import type { Capture, Message } from '../../analysis/capture/message.ts';
import { type ReadOptions, streamCapture } from '../../analysis/capture/read.ts';
import type { CellRecord } from '../../analysis/results/cell.ts';
import { isAtOrUnder } from '../../common/dns-names.ts';
import { InputError } from '../../common/input-error.ts';

/** These are all in memory at once. */
const MAX_MESSAGES = 200_000;

interface CaptureFilter {
  roots: Set<string>;
  tests: CellRecord['tests'];
  zones: string[];
  options?: ReadOptions;
}

/**
 * Keeps the messages that matter to priming, each packet once. The warnings list all that was skipped. `end` is
 * the time of the file's last message, and `hasQueries` tells whether any query was read, to whatever address.
 */
export async function gather(
  path: string,
  { roots, tests, zones, options }: CaptureFilter,
  most = MAX_MESSAGES,
) {
  const messages: Capture['messages'] = [];
  const events: Capture['events'] = [];
  let end = 0;
  let hasQueries = false;
  const isRelevant = ({ source, destination, name }: Message) =>
    roots.has(source) ||
    roots.has(destination) ||
    zones.includes(name ?? '') ||
    tests.some((test) => isAtOrUnder(name, test.name));
  const tally = await streamCapture(
    path,
    {
      message(message) {
        end = Math.max(end, message.time);
        hasQueries ||= !message.response;
        // Without a copy, each message would keep a whole chunk of the file alive.
        if (isRelevant(message)) messages.push({ ...message, wire: Buffer.from(message.wire) });
        if (messages.length > most) {
          throw new InputError(
            `${path} has more than ${most.toLocaleString('en-US')} messages that bear on priming. Cut it down to some resolvers or minutes first, with tcpdump or editcap.`,
          );
        }
      },
      event(event) {
        if (roots.has(event.destination) && events.length < most) events.push(event);
      },
    },
    options,
  );
  return {
    messages: dropCopies(messages.sort((a, b) => a.time - b.time)),
    events,
    warnings: tally.all(),
    end,
    hasQueries,
  };
}
