import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { STANDARD_INPUT } from '../analysis/capture/chunks.ts';
import type { Message } from '../analysis/capture/message.ts';
import { streamCapture } from '../analysis/capture/read.ts';
import type { Viewpoint } from '../analysis/trace/labels.ts';
import { LineBuffer } from '../analysis/trace/line-buffer.ts';
import { jsonPrinter, textPrinter } from '../analysis/trace/printer.ts';
import { type PortFlag, portOption, readOptions } from './capture-flags.ts';
import { keepHeapLean } from './v8-flags.ts';

const EXAMPLES = `
Examples:
  rootlab trace results/default/cells/<cell>/capture.pcap
  rootlab trace --json production.pcapng.gz | jq .size
  rootlab trace --port 53,8053 mirror.pcap.xz
  tcpdump -U -w - | rootlab trace -

With a cell.json beside the capture, hosts go by their names and lines are grouped by resolver.`;

export function register(program: Command): void {
  program
    .command('trace')
    .description('print a line for each DNS message in a capture')
    .argument('<capture>', 'a pcap or pcapng file, plain or compressed; - is standard input')
    .option('--json', 'print one JSON object a line')
    .addOption(portOption())
    .addHelpText('after', EXAMPLES)
    .action(trace);
}

async function trace(given: string, { json, port }: PortFlag & { json?: boolean }): Promise<void> {
  keepHeapLean();
  const inCell = join(given, 'capture.pcap');
  const path = existsSync(inCell) && statSync(given).isDirectory() ? inCell : given;
  const printer = (json ? jsonPrinter : textPrinter)(await resolversBeside(path));
  const lines = new LineBuffer();
  let count = 0;
  const message = (found: Message) => {
    const line = printer.line(found);
    if (line !== null) lines.add(line);
    count++;
  };
  const flush = async () => {
    const ready = lines.take();
    // A failed write is the business of the stream's error handler.
    if (ready.length > 0) await new Promise((resolve) => process.stdout.write(ready, resolve));
  };
  const tally = await streamCapture(path, { message }, { ...readOptions({ port }), pause: flush });
  for (const line of printer.rest()) lines.add(line);
  await flush();
  if (count === 0)
    console.error(tally.all().length > 0 ? 'No DNS message was read.' : 'The capture holds no DNS messages.');
  for (const sentence of tally.all()) console.error(sentence);
}

async function resolversBeside(capture: string): Promise<Viewpoint[]> {
  const path = join(dirname(capture), 'cell.json');
  if (capture === STANDARD_INPUT || !existsSync(path)) return [];
  const { readViewpoints } = await import('../analysis/trace/cell-hosts.ts');
  const resolvers = await readViewpoints(path);
  if (!resolvers) console.error(`${path} cannot be read, so hosts go by their addresses.`);
  return resolvers ?? [];
}
