export const withCommas = (whole: number): string => String(whole).replace(/\B(?=(\d{3})+$)/g, ',');

export const count = (number: number, noun: string, plural = `${noun}s`): string =>
  `${withCommas(number)} ${number === 1 ? noun : plural}`;
