import type { Message } from '../capture/message.ts';
import { readRecords } from '../capture/records.ts';

const NOTIFY = 4;

const isSoa = (record: { type: string; data: string } | undefined, serial: number) =>
  record?.type === 'SOA' && record.data === String(serial);

/** Gives the bytes of the AXFR of this serial that `client` got, or null unless the capture holds all of it. */
export function transferSize(messages: Message[], client: string, serial: number): number | null {
  const asked = messages.findLast(({ source, type }) => source === client && type === 'AXFR');
  if (!asked) return null;
  const parts = messages.filter(({ response, connection }) => response && connection === asked.connection);
  const records = parts.flatMap((part) => readRecords(part).answer);
  const whole = parts.every(({ wire, size }) => wire.length === size);
  if (!whole || records.length < 2 || !isSoa(records[0], serial) || !isSoa(records.at(-1), serial))
    return null;
  return parts.reduce((total, { size }) => total + size, 0);
}

/** Gives the seconds from a server's first NOTIFY of this serial to its first answer with it, or null if either is missing. */
export function loadTime(messages: Message[], server: string, serial: number): number | null {
  const hasSerial = (message: Message) => isSoa(readRecords(message).answer[0], serial);
  const notify = messages.find(
    (message) => message.destination === server && message.opcode === NOTIFY && hasSerial(message),
  );
  const served = messages.find(
    (message) =>
      message.source === server && message.response && message.opcode !== NOTIFY && hasSerial(message),
  );
  return notify && served && served.time > notify.time ? served.time - notify.time : null;
}
