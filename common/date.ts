/** Gives the day of a Unix time in UTC, such as `2023-04-19`. */
export const isoDate = (seconds: number): string => new Date(seconds * 1000).toISOString().slice(0, 10);
