import { closest, distance } from 'fastest-levenshtein';
import { z } from 'zod';
import { InputError } from '../../common/input-error.ts';
import { printable } from '../../common/printable.ts';
import { warn } from '../../common/warn.ts';
import { HOW_TO_ADD_CONFIG } from './config-advice.ts';

export type Path = PropertyKey[];

/** Names the place of a value for people: a file and line, or a flag. */
export type Locate = (path: Path) => string;

const MOST_SHOWN = 50;

/** Gives the keys that an object at this path may have, by the schema's JSON Schema. */
function keysAt(schema: z.ZodType, path: Path): string[] {
  type Node = { properties?: Record<PropertyKey, Node>; items?: Node; anyOf?: Node[] };
  const open = (node?: Node): Node[] => (node?.anyOf ? node.anyOf.flatMap(open) : node ? [node] : []);
  let nodes = open(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) as Node);
  for (const key of path) nodes = nodes.flatMap((node) => open(node.properties?.[key] ?? node.items));
  return nodes.flatMap((node) => Object.keys(node.properties ?? {}));
}

/** Lists the allowed keys, and suggests one only if it is a likely typing mistake. */
export function unknownKey(key: string, valid: string[]): string {
  const unknown = `Unknown key ${JSON.stringify(key)}.`;
  if (valid.length === 0) return unknown;
  const near = closest(key.toLowerCase(), valid);
  const isTypo = distance(key.toLowerCase(), near) <= Math.min(2, key.length - 1);
  const isAboutConfig = !isTypo && /conf|build|^resolvers?$|^(extra|lines|settings)$/i.test(key);
  return `${unknown}${isTypo ? ` Did you mean "${near}"?` : ''} Choose from ${[...new Set(valid)].join(', ')}.${isAboutConfig ? ` ${HOW_TO_ADD_CONFIG}` : ''}`;
}

const isSpecific = (issue: z.core.$ZodIssue) => issue.code === 'custom' && Boolean(issue.params?.isSpecific);

/** Gathers every mistake in the input, so that they can be shown at once. */
export class Problems {
  readonly #lines = new Set<string>();
  readonly #warnings = new Set<string>();

  get isEmpty(): boolean {
    return this.#lines.size === 0;
  }

  add(where: string, message: string): void {
    this.#lines.add(printable(where ? `${where}: ${message}` : message).replaceAll('\n', '\\n'));
  }

  /** Prints a warning, but only once, since each case of a file reads the same lines. */
  warn(where: string, message: string): void {
    const line = printable(`${where}: ${message}`);
    if (!this.#warnings.has(line)) warn(line);
    this.#warnings.add(line);
  }

  /** Gives what `work` returns, or notes the bad input that it throws. */
  attempt<T>(where: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.add(where, error.message);
      return undefined;
    }
  }

  /** Gives the value at `path` as the schema reads it, or notes what is wrong with it. */
  parse<T extends z.ZodType>(schema: T, value: unknown, path: Path, locate: Locate): z.output<T> | undefined {
    const result = schema.safeParse(value);
    for (const issue of result.error?.issues ?? []) this.#addIssue(schema, issue, path, locate);
    return result.data;
  }

  #addIssue(schema: z.ZodType, issue: z.core.$ZodIssue, path: Path, locate: Locate): void {
    const full = [...path, ...issue.path];
    // Of a union's branches, one that got as far as the value's keys says best what is wrong.
    const branch =
      issue.code === 'invalid_union' &&
      issue.errors.find((issues) =>
        issues.some((own) => own.path.length > 0 || own.code === 'unrecognized_keys' || isSpecific(own)),
      );
    if (branch) {
      for (const own of branch)
        this.#addIssue(schema, { ...own, path: [...issue.path, ...own.path] }, path, locate);
    } else if (issue.code === 'unrecognized_keys') {
      for (const key of issue.keys)
        this.add(locate([...full, key]), unknownKey(key, keysAt(schema, issue.path)));
    } else {
      const where = locate(full);
      const name = full.filter((key) => typeof key === 'string').join('.');
      this.add(where, where.startsWith('--') || !name ? issue.message : `${name}: ${issue.message}`);
    }
  }

  throwIfAny(): void {
    const lines = [...this.#lines].sort(new Intl.Collator('en', { numeric: true }).compare);
    if (lines.length === 0) return;
    if (lines.length === 1) throw new InputError(lines[0]);
    const more = lines.length > MOST_SHOWN ? [`and ${lines.length - MOST_SHOWN} more`] : [];
    throw new InputError([`${lines.length} mistakes:`, ...lines.slice(0, MOST_SHOWN), ...more].join('\n  '));
  }
}
