import { appendFileSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { quoteAll } from '../../../common/shell-quote.ts';
import { runInProcessGroup } from '../../host/process-group.ts';
import { type Failure, readLastLines } from './failures.ts';
import { statePath } from './state.ts';

export type Log = (line: string) => void;

interface ToolCall {
  /** The step has a name such as `vagrant up`. */
  name: string;
  argv: string[];
  env?: Record<string, string>;
  /** This is the machine that the error names if the output names none. */
  host?: string;
  readFailure?: (output: string) => Failure;
  onLine?: Log;
}

export class ToolError extends Error {}

let count = 0;

/** Runs an outside tool and returns its output. If it fails, its log stays and the error says where. */
export async function runTool(call: ToolCall): Promise<string> {
  const { name, argv, env, host, readFailure = readLastLines, onLine } = call;
  const time = new Date().toISOString().replace(/\W|\d+Z/g, '');
  const log = statePath('logs', `${time}-${count++}-${name.replace(/\W+/g, '-')}.log`);
  mkdirSync(dirname(log), { recursive: true, mode: 0o700 });
  appendFileSync(log, `$ ${quoteAll(argv)}\n`);

  const lines: string[] = [];
  const { ok } = await runInProcessGroup(argv, {
    // Ansible refuses to start in a locale that is not UTF-8.
    env: { LC_ALL: 'C.UTF-8', ...env },
    onLine(raw) {
      const line = stripVTControlCharacters(raw).trimEnd().split('\r').at(-1) ?? '';
      appendFileSync(log, `${line}\n`);
      lines.push(line);
      onLine?.(line);
    },
  });
  const output = lines.join('\n');
  if (ok) {
    rmSync(log);
    return output;
  }
  const failure = readFailure(output);
  const step = failure.task ? `${name}: ${failure.task}` : name;
  const cause = (failure.cause || 'it gave no reason').replace(/\.$/, '');
  throw new ToolError(
    `Step "${step}" failed on ${failure.host ?? host ?? 'this machine'}: ${cause}. Log: ${log}`,
  );
}
