export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

export type Some<T> = [T, ...T[]];

/** Groups keep the order in which their keys first appear. */
export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, Some<T>> {
  const groups = new Map<string, Some<T>>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export const groupsOf = <T>(items: Iterable<T>, keyOf: (item: T) => unknown): Some<T>[] => [
  ...groupBy(items, (item) => JSON.stringify(keyOf(item))).values(),
];

/** Keeps the first of the items that share a key. */
export const uniqueBy = <T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] =>
  groupsOf(items, keyOf).map(([first]) => first);

const padNumbers = (text: string) => text.replace(/\d+/g, (digits) => digits.padStart(12, '0'));

/** Puts 9.9 before 9.16, and is the same in every locale. */
export function compareNaturally(a: string, b: string): number {
  if (a === b) return 0;
  const [left, right] = [padNumbers(a), padNumbers(b)];
  return (left === right ? a < b : left < right) ? -1 : 1;
}

/** Of two in the middle, the lower: it is always one of the items. */
export function median<T>(items: Some<T>, sizeOf: (item: T) => number): T {
  return items.toSorted((a, b) => sizeOf(a) - sizeOf(b))[(items.length - 1) >> 1] as T;
}

export const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

/** Adds to one of the counts, and gives its new value. */
export function increment(counts: Record<string, number>, key: string, by = 1): number {
  counts[key] = (counts[key] ?? 0) + by;
  return counts[key];
}
