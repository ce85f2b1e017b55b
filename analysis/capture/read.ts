import type { Decompress } from '../../common/compression.ts';
import { readChunks, sourceName } from './chunks.ts';
import { Container } from './container.ts';
import { Dissector, type Listener } from './dissector.ts';
import type { Capture } from './message.ts';
import { DNS_PORTS, type Ports } from './ports.ts';
import { Tally } from './tally.ts';

export interface ReadOptions {
  ports?: Ports;
  decompress?: Decompress;
  /** The reader awaits this after each chunk, so that a slow consumer holds it back. */
  pause?: () => Promise<void>;
  /** A shared tally adds up what was skipped in several captures. */
  tally?: Tally;
}

/** Hands each message of a capture to the listener, in bounded memory; `-` is standard input. */
export async function streamCapture(
  path: string,
  listener: Listener,
  options: ReadOptions = {},
): Promise<Tally> {
  const { tally, container, end } = startReading(sourceName(path), listener, options);
  for await (const chunk of readChunks(path, tally, options.decompress)) {
    container.push(chunk);
    if (container.damaged) break;
    await options.pause?.();
  }
  end();
  return tally;
}

/** Reads a whole capture in memory, in order of time. */
export async function loadCapture(path: string, options?: ReadOptions): Promise<Capture> {
  const { listener, finish } = collect();
  return finish(await streamCapture(path, listener, options));
}

/** Works as `loadCapture` does, on the bytes of a pcap or pcapng file. */
export function parseCapture(bytes: Buffer): Capture {
  const { listener, finish } = collect();
  const { tally, container, end } = startReading('The input', listener);
  container.push(bytes);
  end();
  return finish(tally);
}

/** Gives a function that takes the bytes of a capture as they come. */
export function followCapture(listener: Listener): (chunk: Buffer) => void {
  const { container } = startReading('The capture', listener);
  return (chunk) => container.push(chunk);
}

function startReading(
  name: string,
  listener: Listener,
  { ports = DNS_PORTS, tally = new Tally(ports) }: ReadOptions = {},
) {
  const dissector = new Dissector(listener, tally, ports);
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
