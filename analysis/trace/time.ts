let lastSecond = Number.NaN;
let lastDate = '';

/** Gives whole seconds and six decimals. Formatting a date or a float for each message would be most of the work. */
export function splitTime(time: number): [number, string] {
  const second = Math.floor(time);
  const micros = Math.min(Math.round((time - second) * 1e6), 999_999);
  return [second, String(1_000_000 + micros).slice(1)];
}

export function isoTime(time: number): string {
  const [second, decimals] = splitTime(time);
  if (second !== lastSecond) {
    lastSecond = second;
    lastDate = new Date(second * 1000).toISOString().slice(0, 20);
  }
  return `${lastDate}${decimals}Z`;
}
