import type { z } from 'zod';
import type { Locate, Path, Problems } from '../study/problems.ts';

/** A source is a file that is being read. */
export interface Source {
  lines: string[];
  locate: Locate;
  problems: Problems;
  /** Its relative paths start here. */
  baseDir: string;
  /** In these texts, YAML has joined the lines of several records. */
  joinedRecords?: string[];
}

/** A location is one value's place in an experiment file. Errors and warnings name it. */
export class Location {
  readonly source: Source;
  readonly path: Path;

  constructor(source: Source, path: Path = []) {
    this.source = source;
    this.path = path;
  }

  at(...keys: Path): Location {
    return new Location(this.source, [...this.path, ...keys]);
  }

  /** Gives the file and the line, such as `outage.yaml:12`. */
  get where(): string {
    return this.source.locate(this.path);
  }

  /** Gives the place of a line, from 1, of the text that stands here. Only a block keeps its lines apart. */
  whereInText(line: number): string {
    return this.where.replace(/\d+$/, (own) => {
      const isBlock = /\|[-+\d]{0,2}\s*(#.*)?$/.test(this.source.lines[Number(own) - 1] ?? '');
      return String(Number(own) + (isBlock ? line : 0));
    });
  }

  addError(message: string): undefined {
    this.source.problems.add(this.where, message);
  }

  addWarning(message: string): void {
    this.source.problems.warn(this.where, message);
  }

  parse<T extends z.ZodType>(schema: T, value: unknown): z.output<T> | undefined {
    return this.source.problems.parse(schema, value, this.path, this.source.locate);
  }
}

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
