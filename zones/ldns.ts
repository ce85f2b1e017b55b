import { availableParallelism } from 'node:os';
import { execa } from 'execa';

/** This error holds what an ldns tool said when it refused its input. */
export class LdnsRefusal extends Error {}

let freeCores = availableParallelism();
const waiting: (() => void)[] = [];

/** Runs an ldns tool, one for each core at most, and gives its output. */
export async function ldns(tool: string, args: string[], options: { cwd?: string; input?: Buffer } = {}) {
  if (freeCores > 0) freeCores--;
  else await new Promise<void>((resume) => waiting.push(resume));
  const result = await execa(`ldns-${tool}`, args, { ...options, reject: false, stripFinalNewline: false });
  const next = waiting.shift();
  if (next) next();
  else freeCores++;

  if (result.code === 'ENOENT')
    throw new Error(`ldns-${tool} is missing. Run "rootlab setup", or install the package ldnsutils.`);
  if (result.exitCode === undefined) throw new Error(result.shortMessage);
  if (result.exitCode !== 0)
    throw new LdnsRefusal(`ldns-${tool}: ${result.stderr.trim()}`, { cause: result.stdout });
  return result.stdout;
}
