import { existsSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { quote } from '../../common/shell-quote.ts';
import { byHost } from './daemons.ts';
import { findStarvation, parseThreadTimes } from './disturbance.ts';
import { listIfThere, pidOf, readIfThere } from './lab-files.ts';
import type { Session } from './session.ts';

/** Prints the times of this host's threads, now and when its input ends. Other hosts' processes show in /proc too. */
const READ_THREAD_TIMES = String.raw`
sub entries { opendir my $folder, shift or return; grep /^\d/, readdir $folder }
my $host = readlink '/proc/self/ns/net';
my @processes = grep { readlink("/proc/$_/ns/net") eq $host } entries '/proc';
sub show {
  for my $process (@processes) {
    for my $thread (entries "/proc/$process/task") {
      open my $file, '<', "/proc/$process/task/$thread/schedstat" or next;
      print "$thread:", <$file>;
    }
  }
}
show; print "later\n"; <STDIN>; show`;

/** The same for a process and all below it, where this machine sees the lab's files. */
function readTimes(root: string, pid: string): string[] {
  const tasks = `${root}/proc/${pid}/task`;
  const read = (file: string) => readIfThere(`${tasks}/${file}`);
  return [
    ...listIfThere(tasks).map((thread) => `${thread}:${read(`${thread}/schedstat`)}`),
    ...(read(`${pid}/children`).match(/\d+/g) ?? []).flatMap((child) => readTimes(root, child)),
  ];
}

/** Some kernels are built without these lists. */
const LISTS_CHILDREN = existsSync('/proc/thread-self/children');

/** The function that it returns gives the times of each host's threads, now and at the end. */
function watchHosts(session: Session): () => Promise<string[][]> {
  const { root } = session.lab;
  if (root && LISTS_CHILDREN) {
    const look = () => session.alive.flatMap((daemon) => readTimes(root, pidOf(root, daemon))).join('\n');
    const before = look();
    return async () => [[before, look()]];
  }
  const end = new PassThrough();
  const outputs = Promise.all(
    byHost(session.scenario.resolvers).map(([host]) =>
      session.run(host, `exec perl -e ${quote(READ_THREAD_TIMES)}`, end),
    ),
  );
  outputs.catch((error) => session.fail(error));
  session.signal.addEventListener('abort', () => end.end());
  return async () => {
    end.end();
    return (await outputs).map((output) => output.split('later'));
  };
}

/** Notes the times of the resolvers' threads now, and gives a way to hold them against those at the end. */
export function watchRunQueues(session: Session): () => Promise<string | undefined> {
  const finish = watchHosts(session);
  return async () =>
    (await finish())
      .map(([before = '', after = '']) =>
        findStarvation(parseThreadTimes(before), parseThreadTimes(after), session.slowness),
      )
      .find(Boolean);
}
