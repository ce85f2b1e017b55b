const UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['m', 60],
  ['s', 1],
] as const;

/** Writes whole seconds as an experiment file has them, such as `12h`. */
export function spellSpan(seconds: number): string {
  const [unit, size] = UNITS.find(([, length]) => seconds % length === 0) ?? UNITS[3];
  return `${seconds / size}${unit}`;
}

/** Gives a text such as `2025-02-10 12:00:03`, in UTC. */
export const spellDate = (time: number): string =>
  new Date(time * 1000).toISOString().slice(0, 19).replace('T', ' ');
