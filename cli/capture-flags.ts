import { Option } from 'commander';
import type { ReadOptions } from '../analysis/capture/read.ts';
import { decompress } from '../common/decompress.ts';
import { InputError } from '../common/input-error.ts';

export interface PortFlag {
  port?: number[];
}

function parsePort(text: string): number {
  const port = /^\s*\d+\s*$/.test(text) ? Number(text) : 0;
  if (port < 1 || port > 65_535)
    throw new InputError(
      `--port needs numbers from 1 to 65535, such as 53,8053, not ${JSON.stringify(text)}.`,
    );
  return port;
}

/** Every command that reads a capture from elsewhere has this flag. Giving it twice adds to the list. */
export const portOption = (): Option =>
  new Option('--port <list>', "the DNS servers' ports in the capture (default: 53)").argParser(
    (list, before: number[] = []) => [...new Set([...before, ...list.split(',').map(parsePort)])],
  );

export const readOptions = ({ port }: PortFlag): ReadOptions => ({
  ports: port,
  decompress,
});
