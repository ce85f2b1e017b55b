import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { type CellRecord, FORMAT } from '../../analysis/results/cell.ts';
import type { KnownFailure } from '../../analysis/results/known.ts';
import type { Row } from '../../analysis/results/row.ts';
import { sha256 } from '../../common/digest.ts';
import { InputError } from '../../common/input-error.ts';

const DRAFT = '.rootlab-draft-';
const REPLACED = '.rootlab-replaced-';
const HARMLESS = ['.DS_Store', '.gitkeep', '.gitignore', 'lost+found'];

function readJson<T>(path: string): T | undefined {
  try {
    return JSON.parse(fs.readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
}

interface Plan {
  format: number;
  cells: { id: string; label: string; requested?: string }[];
}

/** Throws unless the path is free, an empty folder or a results folder that this release can add to. */
export function checkResultsFolder(dir: string): void {
  let entries: string[];
  try {
    entries = fs.readdirSync(dir);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' && dir !== '') return;
    throw new InputError(
      `--out: cannot use "${dir}": ${code === 'ENOTDIR' ? 'it is not a folder' : message}.`,
    );
  }
  const plan = readJson<Partial<Plan>>(join(dir, 'plan.json'));
  if (Array.isArray(plan?.cells) && typeof plan.format === 'number') {
    if (!entries.includes('cells') && entries.some((name) => name.startsWith('metrics.'))) {
      throw new InputError(
        `--out: ${dir} has metrics but not their cells, and new cells would replace those. Name another folder.`,
      );
    }
    if (plan.format <= FORMAT) return;
    throw new InputError(`--out: ${dir} has results in format ${plan.format}, from a later rootlab.`);
  }
  const other = entries.find((name) => !name.startsWith(DRAFT) && !HARMLESS.includes(name));
  if (other === undefined) return;
  throw new InputError(
    `--out: ${dir} is not a results folder; it holds "${other}". Name a new or empty folder.`,
  );
}

/** Tells whether the cell is there, whole, and the lab did not fail in it. */
function isWhole(dir: string, id: string): boolean {
  const record = readJson<Partial<CellRecord>>(join(dir, 'cells', id, 'cell.json'));
  const size = fs.statSync(join(dir, 'cells', id, 'capture.pcap'), { throwIfNoEntry: false })?.size;
  return Boolean(
    size && size === record?.captureBytes && record.resolvers?.every(({ error }) => !error) && !record.error,
  );
}

export const hasCells = (dir: string): boolean =>
  fs.existsSync(join(dir, 'cells')) && fs.readdirSync(join(dir, 'cells')).length > 0;

/** Tests whether a cell need not run: it is whole, and the last report could trust its capture. It only reads. */
export function keptCells(dir: string): (id: string) => boolean {
  const rows = readJson<{ rows?: Row[] }>(join(dir, 'metrics.json'))?.rows ?? [];
  const failed = new Set(
    rows.filter(({ status }) => status === 'error').map(({ capture }) => capture?.split('/')[1]),
  );
  return (id) => !failed.has(id) && isWhole(dir, id);
}

/** The lock belongs to our open file, so the kernel frees it however we end. */
function lockFolder(dir: string): number {
  const file = fs.openSync(dir, 'r');
  const { status, error, stderr } = spawnSync('flock', ['--nonblock', '3'], {
    stdio: ['ignore', 'ignore', 'pipe', file],
  });
  if (status === 0) return file;
  fs.closeSync(file);
  if (status === 1)
    throw new InputError(`--out: another rootlab is writing to ${dir}. Wait for it, or name another folder.`);
  throw new Error(`Cannot lock ${dir}: ${error?.message ?? stderr}`);
}

/** A results folder has one writer, and every cell and file in it appears whole or not at all. */
export class ResultsFolder {
  readonly dir: string;
  readonly #cells: string;
  readonly #lock: number;
  /** This says where a zone or a hints file was last written, by its hash. */
  readonly #served = new Map<string, string>();

  constructor(dir: string) {
    checkResultsFolder(dir);
    try {
      fs.mkdirSync(dir, { recursive: true });
      fs.accessSync(dir, fs.constants.W_OK);
    } catch (error) {
      throw new InputError(`--out: cannot write to ${dir}: ${(error as Error).message}.`);
    }
    this.dir = dir;
    this.#cells = join(dir, 'cells');
    this.#lock = lockFolder(dir);
    this.#recover();
  }

  /** Cleans up after a writer that was killed. */
  #recover(): void {
    for (const name of fs.readdirSync(this.dir)) {
      const [path, cell] = [join(this.dir, name), join(this.#cells, name.slice(REPLACED.length))];
      if (name.startsWith(REPLACED) && !fs.existsSync(cell)) fs.renameSync(path, cell);
      else if (name.startsWith(REPLACED) || name.startsWith(DRAFT)) fs.rmSync(path, { recursive: true });
    }
  }

  holds(id: string): boolean {
    return isWhole(this.dir, id);
  }

  writeFile(name: string, content: string): void {
    const draft = join(this.dir, DRAFT + name);
    fs.writeFileSync(draft, content, { flush: true });
    fs.renameSync(draft, join(this.dir, name));
  }

  /** Records that these cells are asked for now. From that, a report knows which are missing and which are current. */
  addToPlan(cells: Plan['cells'], known?: KnownFailure[]): void {
    const earlier = readJson<Plan>(join(this.dir, 'plan.json'))?.cells ?? [];
    const requested = new Date().toISOString();
    const all = new Map(earlier.map((cell) => [cell.id, cell]));
    for (const { id, label } of cells) all.set(id, { id, label, requested });
    const plan = { format: FORMAT, cells: [...all.values()], known };
    this.writeFile('plan.json', `${JSON.stringify(plan, null, 1)}\n`);
    fs.mkdirSync(this.#cells, { recursive: true });
  }

  /** Many cells have the same zones, and share them through hard links where the file system has those. */
  async #putServed(files: Record<string, string | Buffer>, draft: string) {
    const written = new Map<string, string>();
    for (const [name, content] of Object.entries(files)) {
      const [path, hash] = [join(draft, name), sha256(content)];
      fs.mkdirSync(dirname(path), { recursive: true });
      await fs.promises.link(this.#served.get(hash) ?? '', path).catch(() => {
        written.set(hash, name);
        return fs.promises.writeFile(path, content);
      });
    }
    return written;
  }

  /** Adds the cell, or replaces it. */
  async putCell(
    record: CellRecord,
    files: Record<string, string | Buffer>,
    spool?: Iterable<Buffer>,
    served: typeof files = {},
  ): Promise<void> {
    const [draft, replaced] = [join(this.dir, DRAFT + record.id), join(this.dir, REPLACED + record.id)];
    const cell = join(this.#cells, record.id);
    const { 'capture.pcap': capture = spool, ...beside } = files;
    try {
      fs.mkdirSync(draft);
      for (const [name, content] of Object.entries(beside)) {
        fs.mkdirSync(dirname(join(draft, name)), { recursive: true });
        fs.writeFileSync(join(draft, name), content);
      }
      const written = await this.#putServed(served, draft);
      // These two are the result, so they are on the disk before the cell appears.
      const text = `${JSON.stringify(record, null, 2)}\n`;
      if (capture) await fs.promises.writeFile(join(draft, 'capture.pcap'), capture, { flush: true });
      await fs.promises.writeFile(join(draft, 'cell.json'), text, { flush: true });
      if (fs.existsSync(cell)) fs.renameSync(cell, replaced);
      fs.renameSync(draft, cell);
      for (const [hash, name] of written) this.#served.set(hash, join(cell, name));
      fs.rmSync(replaced, { recursive: true, force: true });
    } finally {
      fs.rmSync(draft, { recursive: true, force: true });
    }
  }

  close(): void {
    fs.closeSync(this.#lock);
  }
}
