export const withCommas = (whole: number): string => String(whole).replace(/\B(?=(\d{3})+$)/g, ',');

export const count = (number: number, noun: string, plural = `${noun}s`): string =>
  `${withCommas(number)} ${number === 1 ? noun : plural}`;

export const roundTo = (number: number, digits: number): number => Number(number.toFixed(digits));

/** Gives a share of 1 in whole percent, or `-` if there is none. */
export const percent = (share: number | null): string =>
  share === null ? '-' : `${Math.round(100 * share)}%`;

/** Such as `3 runs`, or `2 to 5 runs`. */
export function spellRuns(sizes: number[]): string {
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  return `${least < most ? `${least} to ` : ''}${count(most, 'run')}`;
}
