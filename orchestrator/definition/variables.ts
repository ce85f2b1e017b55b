import { closest } from 'fastest-levenshtein';
import { isMapping, type Location } from './location.ts';

export type Variables = Record<string, unknown>;

/** A scope holds the variables of one case. */
export interface Scope {
  variables: Variables;
  caseName?: string;
  /** `fillIn` adds the name of each variable that it looks up. */
  used: Set<string>;
}

const VARIABLE = /\$\{([a-z][\w-]*)\}/gi;
const ALONE = /^\s*\$\{([a-z][\w-]*)\}\s*$/i;

/** A value can be used many times over, so what a case comes to has a limit of its own. */
const MOST_CHARACTERS = 4_000_000;

export const hasVariables = (value: unknown): boolean => JSON.stringify(value ?? '').search(VARIABLE) >= 0;

/** This is YAML's sign for no value. A variable that has it leaves out the key or the item in which it stands alone. */
export const NOTHING = '~';

/** This many variables may lie inside each other. */
const MOST_DEPTH = 8;

/**
 * Puts the values in, and those that they hold in turn. One that stands alone may be a list or a mapping.
 * Gives nothing after a mistake, and `ifNothing` if all of it is left out.
 */
export function fillIn(given: unknown, scope: Scope, at: Location, ifNothing?: unknown): unknown {
  const { variables, caseName, used } = scope;
  let [size, sound] = [0, true];
  const open: string[] = [];
  const refuse = (location: Location, message: string) => {
    location.addError(message);
    sound = false;
    return '';
  };
  const lookUp = (name: string, location: Location): unknown => {
    if (!sound && open.length > 0) return '';
    if (!Object.hasOwn(variables, name)) {
      const owner = caseName === undefined ? 'No case gives a' : `The case "${caseName}" gives no`;
      const near = closest(name, Object.keys(variables));
      return refuse(
        location,
        `${owner} value for \${${name}}.${near && near !== 'wait' ? ` Did you mean "${near}"?` : ''}`,
      );
    }
    used.add(name);
    if (open.includes(name)) return refuse(location, `The value of \${${name}} holds \${${name}} itself.`);
    if (open.length >= MOST_DEPTH)
      return refuse(location, `The limit is ${MOST_DEPTH} variables inside each other.`);
    size += size > MOST_CHARACTERS ? 0 : JSON.stringify(variables[name] ?? '').length;
    if (size > MOST_CHARACTERS) return refuse(at, 'With its variables filled in, this is over 4 MB.');
    if (variables[name] === NOTHING) return undefined;
    open.push(name);
    const value = fill(variables[name], location);
    open.pop();
    return value;
  };
  const fill = (value: unknown, location: Location): unknown => {
    if (Array.isArray(value))
      return value.map((item, index) => fill(item, location.at(index))).filter((item) => item !== undefined);
    if (isMapping(value))
      return Object.fromEntries(
        Object.entries(value)
          .map(([key, item]) => [inText(key, location.at(key)), fill(item, location.at(key))])
          .filter(([, item]) => item !== undefined),
      );
    if (typeof value !== 'string') return value;
    const alone = ALONE.exec(value)?.[1];
    if (alone) return lookUp(alone, location);
    const filled = inText(value, location);
    const { joinedRecords } = at.source;
    if (filled !== value && joinedRecords?.includes(value)) joinedRecords.push(filled);
    return filled;
  };
  const inText = (text: string, location: Location): string =>
    text.replace(VARIABLE, (_, name: string) => {
      const value = lookUp(name, location);
      return typeof value === 'string' || value === null
        ? (value ?? '')
        : refuse(location, `\${${name}} is no single value, so it must stand alone.`);
    });
  const filled = fill(given, at);
  return sound ? (filled ?? ifNothing) : undefined;
}
