import { groupBy } from '../../common/collections.ts';
import type { Message } from '../capture/message.ts';

/** Messages of one shape form a loop when there are more than this. */
const LOOP = 8;
/** Of a loop, the first few of each shape and the last one stay. */
const KEPT = 2;
/** A shorter fold would save nothing. */
const SHORTEST_FOLD = 4;
/** A longer trace loses its middle. */
export const MAX_LINES = 400;

/** Which letter was asked, and over which IP version, is chance. */
const shapeOf = ({ name, type, response, transport, rcode, flags }: Message) =>
  `${name} ${type} ${response} ${transport} ${rcode} ${flags.tc}`;

/** Each item is a message to show, or a stretch of messages to sum up. Pinned ones are never taken for a loop. */
export function foldLoops(
  messages: Message[],
  pinned: (message: Message) => boolean,
): (Message | Message[])[] {
  const unpinned = messages.filter((message) => !pinned(message));
  const loops = [...groupBy(unpinned, shapeOf).values()].filter(({ length }) => length > LOOP);
  const repeated = new Set(loops.flatMap((same) => same.slice(KEPT, -1)));
  const stretches: (Message | Message[])[] = [];
  for (const message of messages) {
    const last = stretches.at(-1);
    if (!repeated.has(message)) stretches.push(message);
    else if (Array.isArray(last)) last.push(message);
    else stretches.push([message]);
  }
  const items = stretches.flatMap((item) =>
    Array.isArray(item) && item.length < SHORTEST_FOLD ? item : [item],
  );
  if (items.length <= MAX_LINES) return items;
  const tail = MAX_LINES / 4;
  const head = MAX_LINES - tail - 1;
  return [...items.slice(0, head), items.slice(head, -tail).flat(), ...items.slice(-tail)];
}

export function describeFold(messages: Message[]): string {
  const queries = messages.filter(({ response }) => !response);
  const questions = [...groupBy(queries, ({ name, type }) => `${name} ${type}`)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([question, { length }]) => `${question} ×${length}`);
  const named =
    questions.length > 3 ? [...questions.slice(0, 2), `${questions.length - 2} other questions`] : questions;
  return `… ${messages.length} more messages${named.length > 0 ? `: ${named.join(', ')}` : ''}`;
}
