const UNITS: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400, w: 604_800 };

/** Reads a time such as `250ms`, `5s` or `2d` as seconds. A bare number is seconds, and any other text gives NaN. */
export function secondsIn(given: string): number {
  const [, number, unit = 's'] = /^(\d*\.?\d+) ?([a-z]+)?$/.exec(given.slice(0, 30).toLowerCase()) ?? [];
  return Number((Number(number) * (Object.hasOwn(UNITS, unit) ? Number(UNITS[unit]) : NaN)).toFixed(6));
}

/** Gives both readings of a time that has two. */
export function findAmbiguity(given: string): string | undefined {
  const [, number] = /^([\d.]{1,9}) ?M$/.exec(given) ?? [];
  const days = Math.round(Number(number) * 30);
  return (
    number && `"${given}" could mean minutes or months. Write ${number}m for minutes, or ${days}d for months`
  );
}
