/** This holds the logarithms of 0!, 1! and so on, as far as they have been needed. */
const logFactorials = [0];

function logFactorial(n: number): number {
  for (let next = logFactorials.length; next <= n; next++)
    logFactorials.push((logFactorials[next - 1] as number) + Math.log(next));
  return logFactorials[n] as number;
}

/** Gives the logarithm of the number of ways to choose `k` of `n`. */
export const logChoose = (n: number, k: number): number =>
  logFactorial(n) - logFactorial(k) - logFactorial(n - k);

/** Gives the chance of at most `hits` in `runs`, at a rate strictly between 0 and 1. */
export function chanceOfAtMost(hits: number, runs: number, rate: number): number {
  let chance = 0;
  for (let k = 0; k <= hits; k++)
    chance += Math.exp(logChoose(runs, k) + k * Math.log(rate) + (runs - k) * Math.log1p(-rate));
  return chance;
}
