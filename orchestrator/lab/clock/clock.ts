import { readFileSync, writeFileSync } from 'node:fs';
import { compileNative } from '../../host/native.ts';
import { LAB_DIR, packagePath } from '../../paths.ts';

const SOURCE = 'orchestrator/lab/clock/clock.c';
const OFFSETS_FILE = `${LAB_DIR}/clock.offsets`;
const LIBRARY = `${LAB_DIR}/clock.so`;

/** A program notices a jump within this long. */
export const SLICE_MS = 10;

/** What puts a program on lab time. */
export const CLOCK_ENVIRONMENT = { LD_PRELOAD: LIBRARY };

/** For a cell's identity. The compiled library differs from machine to machine. */
export const readClockSource = (): string => readFileSync(packagePath(SOURCE), 'utf8');

/** Matches the line in /proc/PID/maps of a process that has read the lab's clock; see `mark_as_read` in clock.c. */
export const CLOCK_WAS_READ = ` ---s .*${OFFSETS_FILE}$`;

export const compileClock = (offsetsFile = OFFSETS_FILE): Promise<Buffer> =>
  compileNative(SOURCE, [
    ...['-shared', '-fPIC', '-nostdlib', '-fno-stack-protector', '-U_FORTIFY_SOURCE'],
    // Before glibc 2.34, dlsym and threads have libraries of their own.
    ...['-Wl,--no-as-needed', '-l:libdl.so.2', '-l:libpthread.so.0'],
    ...[`-DOFFSETS_FILE="${offsetsFile}"`, `-DSLICE_MS=${SLICE_MS}`],
  ]);

const SECOND = 1_000_000_000n;

/** The clock of a lab's resolvers. It runs as the real one does, and can jump ahead. Times are in seconds. */
export class LabClock {
  /** Lab time less real time, in whole seconds. */
  offset: number;
  /** The wall clock that resolvers see, less lab time. */
  skew = 0;
  readonly #first: number;
  readonly #file: string;

  /** `root` is where this machine sees the lab's files. */
  constructor(root: string, library: Buffer, time: number) {
    this.#first = this.offset = Math.ceil(time - Date.now() / 1000);
    this.#file = root + OFFSETS_FILE;
    writeFileSync(root + LIBRARY, library);
    this.#write('w');
  }

  get now(): number {
    return Date.now() / 1000 + this.offset;
  }

  jump(seconds: number): void {
    this.offset += seconds;
    this.#write('r+');
  }

  setSkew(seconds: number): void {
    this.skew = seconds;
    this.#write('r+');
  }

  /** The monotonic clocks get the jumps alone. */
  #write(flag: 'w' | 'r+'): void {
    const offsets = [this.offset + this.skew, this.offset - this.#first].map(
      (seconds) => BigInt(seconds) * SECOND,
    );
    writeFileSync(this.#file, BigInt64Array.from(offsets), { flag });
  }
}
