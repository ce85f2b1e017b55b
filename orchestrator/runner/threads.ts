import { closeSync, openSync, readlinkSync, readSync } from 'node:fs';
import { listIfThere, unlessGone } from './lab-files.ts';

/** Threads come and go, as when a server reloads. */
const LIST_AGAIN_MS = 1000;

const line = Buffer.alloc(64);

interface Thread {
  /** These are its folder under /proc, and its open `stat` file. */
  path: string;
  stat: number;
}

export interface ThreadWatch {
  /** Tells whether each thread has been seen asleep since the watch began. */
  allSlept(): boolean;
  /** Gives the working directories of those that have not. */
  busyIn(): string[];
}

function isRunning({ stat }: Thread): boolean {
  try {
    const text = line.toString('latin1', 0, readSync(stat, line, 0, line.length, 0));
    return 'RD'.includes(text[text.lastIndexOf(')') + 2] ?? 'gone');
  } catch {
    return false;
  }
}

/** Watches the threads of a lab whose files this machine sees at `root`. */
export class Threads {
  readonly #proc: string;
  #threads: Thread[] = [];
  #listed = -Infinity;

  constructor(root: string) {
    this.#proc = `${root}/proc`;
  }

  watch(): ThreadWatch {
    if (performance.now() - this.#listed > LIST_AGAIN_MS) this.#list();
    let busy = this.#threads;
    return {
      allSlept() {
        busy = busy.filter(isRunning);
        return busy.length === 0;
      },
      busyIn: () => busy.flatMap(({ path }) => unlessGone(() => [readlinkSync(`${path}/cwd`)], [])),
    };
  }

  /** The next `watch` lists them anew. */
  forget(): void {
    this.#listed = -Infinity;
    for (const { stat } of this.#threads.splice(0)) closeSync(stat);
  }

  #list(): void {
    this.forget();
    this.#listed = performance.now();
    for (const pid of listIfThere(this.#proc).filter((name) => /^\d/.test(name))) {
      const tasks = `${this.#proc}/${pid}/task`;
      for (const path of listIfThere(tasks).map((thread) => `${tasks}/${thread}`))
        this.#threads.push(...unlessGone(() => [{ path, stat: openSync(`${path}/stat`, 'r') }], []));
    }
  }
}
