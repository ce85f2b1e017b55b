const numbers = (version: string): number[] => (version.match(/\d+/g) ?? []).map(Number);

export function atLeast({ version }: { version: string }, minimum: string): boolean {
  const actual = numbers(version);
  const differences = numbers(minimum).map((wanted, index) => (actual[index] ?? 0) - wanted);
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}
