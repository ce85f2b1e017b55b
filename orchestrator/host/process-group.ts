import { execa } from 'execa';
import { searchPath } from './find-program.ts';

/** This script kills its process group when its standard input closes, which happens however rootlab ends. */
const KILL_ON_CLOSE = `exec 3<&0
(read -r _ <&3; kill -KILL 0) >/dev/null 2>&1 &
"$@" </dev/null 3<&- 2>&1`;

interface Options {
  env?: Record<string, string>;
  onLine?: (line: string) => void;
}

/** Runs a long job whose children end when rootlab does, even by SIGKILL. `output` includes standard error. */
export async function runInProcessGroup(argv: string[], { env, onLine }: Options = {}) {
  const job = execa('/bin/sh', ['-c', KILL_ON_CLOSE, 'rootlab', ...argv], {
    detached: true,
    reject: false,
    env: { PATH: searchPath(), LC_ALL: 'C', ...env },
  });
  if (onLine) for await (const line of job) onLine(line);
  const { failed, stdout } = await job;
  return { ok: !failed, output: stdout };
}

export const lastLines = (text: string, count: number): string =>
  text.trimEnd().split('\n').slice(-count).join('\n');
