import { readChunks, sourceName } from './chunks.ts';
import { Container } from './container.ts';
import { Dissector, type Listener } from './dissector.ts';
import type { Capture } from './message.ts';
import { Tally } from './tally.ts';

/**
 * Hands each message of a capture to the listener, in bounded memory; `-` is standard input.
 * `pause` is awaited after each chunk, so that a slow consumer holds the reader back.
 */
export async function streamCapture(
  path: string,
  listener: Listener,
  pause?: () => Promise<void>,
): Promise<Tally> {
  const { tally, container, end } = startReading(sourceName(path), listener);
  for await (const chunk of readChunks(path, tally)) {
    container.push(chunk);
    if (container.damaged) break;
    await pause?.();
  }
  end();
  return tally;
}

/** A whole capture in memory, in order of time. */
export async function loadCapture(path: string): Promise<Capture> {
  const { listener, finish } = collect();
  return finish(await streamCapture(path, listener));
}

/** As `loadCapture`, from the bytes of a pcap or pcapng file. */
export function parseCapture(bytes: Buffer): Capture {
  const { listener, finish } = collect();
  const { tally, container, end } = startReading('The input', listener);
  container.push(bytes);
  end();
  return finish(tally);
}

function startReading(name: string, listener: Listener) {
  const tally = new Tally();
  const dissector = new Dissector(listener, tally);
  const container = new Container(name, (frame) => dissector.add(frame), tally);
  const end = () => {
    container.end();
    dissector.end();
  };
  return { tally, container, end };
}

function collect(): { listener: Listener; finish(tally: Tally): Capture } {
  const messages: Capture['messages'] = [];
  const events: Capture['events'] = [];
  const byTime = (a: { time: number }, b: { time: number }) => a.time - b.time;
  return {
    listener: { message: (message) => messages.push(message), event: (event) => events.push(event) },
    finish: (tally) => ({
      messages: messages.sort(byTime),
      events: events.sort(byTime),
      warnings: tally.warnings(),
    }),
  };
}
