import { existsSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { byHost } from './daemons.ts';
import { findStarvation, parseThreadTimes } from './disturbance.ts';
import { listIfThere, pidOf, readIfThere } from './lab-files.ts';
import type { Session } from './session.ts';

/** This script prints the times of this host's threads, now and when its input ends. Other hosts' processes show in /proc too. */
const READ_THREAD_TIMES = `
for process in /proc/[0-9]*; do [ $process/ns/net -ef /proc/self/ns/net ] && own="$own $process"; done
show() {
  for process in $own; do
    for thread in $process/task/*; do read -r times <$thread/schedstat && echo "\${thread##*/}:$times"; done
  done 2>/dev/null
}
show; echo later; read _; show; true`;

/** Reads the same times for a process and its descendants, where this machine sees the lab's files. */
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
    byHost(session.scenario.resolvers).map(([host]) => session.run(host, READ_THREAD_TIMES, end)),
  );
  outputs.catch((error) => session.fail(error));
  session.signal.addEventListener('abort', () => end.end());
  return async () => {
    end.end();
    return (await outputs).map((output) => output.split('later'));
  };
}

/** Notes the times of the resolvers' threads now, and gives a function that compares them with those at the end. */
export function watchRunQueues(session: Session): () => Promise<string | undefined> {
  const finish = watchHosts(session);
  return async () =>
    (await finish())
      .map(([before = '', after = '']) =>
        findStarvation(parseThreadTimes(before), parseThreadTimes(after), session.slowness),
      )
      .find(Boolean);
}
