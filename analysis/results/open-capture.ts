import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Capture } from '../capture/message.ts';

export interface OpenedCapture {
  capture: Capture;
  exists: boolean;
  /** Why the capture cannot be trusted. */
  damage?: string;
}

/** An undamaged capture has these warnings after deliberate drops, a faulty daemon, or a connection that closed inside a message. */
const HARMLESS = /^(Fragmented packets|TCP bytes|Malformed messages|Messages that the capture cut short)/;

/** Reads a cell's capture, which should have this many bytes. */
export async function openCapture(
  path: string,
  bytes: number | undefined,
  read: (path: string) => Promise<Capture>,
): Promise<OpenedCapture> {
  const nothing = { messages: [], events: [], warnings: [] };
  if (!existsSync(path)) return { capture: nothing, exists: false, damage: 'the capture is missing' };
  // The message must not depend on where the folder is.
  const damaged = (reason: string) =>
    `the capture is damaged: ${reason.replace(path, 'capture.pcap').replace(/^The input/, 'it')}`;
  try {
    const capture = await read(path);
    const { size } = await stat(path);
    // A file that was cut between two packets reads well, and would show a resolver that fell silent.
    const resized = bytes === undefined || bytes === size ? undefined : `it has ${size} bytes, not ${bytes}`;
    const warning = capture.warnings.find((warning) => !HARMLESS.test(warning)) ?? resized;
    return { capture, exists: true, damage: warning && damaged(warning) };
  } catch (error) {
    return { capture: nothing, exists: true, damage: damaged((error as Error).message) };
  }
}
