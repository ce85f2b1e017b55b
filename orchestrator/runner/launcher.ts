import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import type { Readable, Writable } from 'node:stream';

/** A running command has its own session, so Ctrl-C reaches only us. */
export interface Command {
  stdin: Writable;
  stdout: Readable;
  stderr: Readable;
  /** Gives its exit code, or 128 plus the signal's number. A child of it may still hold its output open. */
  exited: Promise<number>;
  /** Resolves once it has ended and its output is read. */
  ended: Promise<{ code: number; stderr: string }>;
}

const NOT_STARTED = 127;

export function launch([program = '', ...args]: string[]): Command {
  const child = spawn(program, args, { detached: true });
  const { stdin, stdout, stderr } = child;
  let errorText = '';
  stderr.setEncoding('utf8').on('data', (text) => {
    errorText += text;
  });
  // A command need not read its input.
  stdin.on('error', () => {});
  const exited = new Promise<number>((resolve) => {
    child.on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal ?? 'SIGKILL']));
    child.on('error', ({ message }) => {
      errorText += message;
      resolve(NOT_STARTED);
    });
  });
  const closed = new Promise((resolve) => child.on('close', resolve));
  const ended = Promise.all([exited, closed]).then(([code]) => ({ code, stderr: errorText.trim() }));
  return { stdin, stdout, stderr, exited, ended };
}
