import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { quote } from '../../common/shell-quote.ts';
import { type Daemon, daemonDir, folderOf } from './scenario.ts';
import type { Session } from './session.ts';

/** The script that starts a daemon puts this line in a log that has begun already. */
export const RESTART_MARK = '[rootlab: the daemon starts again]';

/** Unless a log is kept whole, this much is kept of each start's beginning and of its end. */
const KEPT = { head: 8_192, tail: 24_576 };

/** A log passes through memory, so no more than its last bytes are ever read. */
const MAX_LOG_BYTES = 100e6;

const logOf = (daemon: Daemon) => `${daemonDir(folderOf(daemon))}/log`;

function readEnd(path: string): string {
  const file = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW);
  try {
    const { size } = fstatSync(file);
    const end = Buffer.alloc(Math.min(size, MAX_LOG_BYTES));
    return end.toString('utf8', 0, readSync(file, end, 0, end.length, size - end.length));
  } finally {
    closeSync(file);
  }
}

/** Gives a daemon's log of all its starts, without the secrets of its config. */
export async function readLog(session: Session, daemon: Daemon): Promise<string> {
  const { root } = session.lab;
  const log = root
    ? readEnd(root + logOf(daemon))
    : await session.run(daemon.host, `tail -c ${MAX_LOG_BYTES} ${quote(logOf(daemon))} 2>&1; true`);
  const mark =
    Buffer.byteLength(log) < MAX_LOG_BYTES
      ? ''
      : `[rootlab: only the last ${MAX_LOG_BYTES / 1e6} MB are kept]\n`;
  return (daemon.build?.secrets ?? []).reduce(
    (text, secret) => text.replaceAll(secret, '[hidden]'),
    mark + log,
  );
}

function cutMiddle(text: string): string {
  const cut = text.length - KEPT.head - KEPT.tail;
  if (cut <= 0) return text;
  const mark = `[rootlab: ${cut.toLocaleString('en')} characters are cut here; --debug keeps whole logs]`;
  return [text.slice(0, KEPT.head), mark, text.slice(-KEPT.tail)].join('\n');
}

/** Each start has its own share, so that a late one does not push out the earlier ones. */
export const shortenLog = (log: string): string => log.split(RESTART_MARK).map(cutMiddle).join(RESTART_MARK);
