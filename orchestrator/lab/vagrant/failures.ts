/** A failure is what a tool's output says went wrong. */
export interface Failure {
  /** This is the part of the step, where the tool names one. */
  task?: string;
  host?: string;
  cause: string;
}

const MAX_CAUSE = 500;

function shorten(text: string): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > MAX_CAUSE ? `${line.slice(0, MAX_CAUSE)}...` : line;
}

/** Reads the failure of a tool whose output ends with the reason. */
export const readLastLines = (output: string): Failure => ({
  cause: shorten(output.trim().split('\n').slice(-3).join('\n')),
});

function causeIn(result: string): string {
  try {
    const { stderr, msg, stdout } = JSON.parse(result);
    return (
      [msg, stderr || stdout].filter((part) => part && part !== 'non-zero return code').join(': ') || result
    );
  } catch {
    return result;
  }
}

export function readAnsibleFailure(output: string): Failure {
  const failure = /^(?:fatal|failed): \[([^\]]+)\].*? => (\{"[^\n]*)$/m.exec(
    output.replace(/ \(item=.*?\) =>/g, ' =>'),
  );
  if (!failure) return { cause: shorten(/^ERROR! .*/m.exec(output)?.[0] ?? readLastLines(output).cause) };
  const tasks = [...failure.input.slice(0, failure.index).matchAll(/^TASK \[(?:\S+ : )?(.*)\] \**$/gm)];
  return { task: tasks.at(-1)?.[1], host: failure[1], cause: shorten(causeIn(failure[2] ?? '')) };
}

/** Vagrant's progress lines start with a machine's name, and its reason follows the last of them. */
export function readVagrantFailure(output: string): Failure {
  const named =
    /executing the action on the '([^']+)'\s+machine\.[\s\S]*?again:\n([\s\S]*?)(?=\nAn error occurred|$)/.exec(
      output,
    );
  if (named) return { host: named[1], cause: shorten(named[2] ?? '') };
  const last = [...output.matchAll(/^(?:==> | {4})([\w-]+): .*$/gm)].at(-1);
  const reason = output.slice(last ? last.index + last[0].length : 0);
  return { host: last?.[1]?.endsWith('-vm') ? last[1] : undefined, cause: shorten(reason) };
}
