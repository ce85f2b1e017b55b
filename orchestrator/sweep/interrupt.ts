import { setMaxListeners } from 'node:events';
import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export class Interrupted extends Error {
  /** This is the exit code that a shell reports for a program that the signal ended. */
  readonly status: number;

  constructor(signal: (typeof SIGNALS)[number]) {
    super('Interrupted. Finished cells are kept, and the same command continues.');
    this.status = 128 + constants.signals[signal];
  }
}

/** Runs `work` with a controller that the first Ctrl-C or SIGTERM aborts. A second one ends us at once. */
export async function interruptibly<T>(work: (controller: AbortController) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const stopListening = () => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: (typeof SIGNALS)[number]) => {
    // npm and the terminal each pass one Ctrl-C on, so a second signal straight away is the same one.
    setTimeout(stopListening, 1000).unref();
    controller.abort(new Interrupted(signal));
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(controller);
  } finally {
    stopListening();
  }
}
