// Sweeps of one resolver, for the tests that break or interrupt them.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRows, rootlab } from './cli.ts';

export const SMALL = ['--server', 'k-knot', '--resolver', 'unbound-1.17*', '--wait', '0.5'];

/** Each `out` is the name of a results folder in `dir`. */
export function sweepsIn(dir) {
  const rowsOf = (out) => readRows(join(dir, out));

  /** Flags for one cell with Unbound and a resolver of this definition. */
  function withResolver(name, definition) {
    const file = join(dir, `${name}.yaml`);
    writeFileSync(file, JSON.stringify({ define: { builds: { [name]: definition } } }));
    return [...SMALL, '--scheme', '5.1', '--local', file, '--resolver', name];
  }

  return {
    sweep: (out, ...flags) => rootlab(['sweep', '--out', join(dir, out), ...flags]),
    rowsOf,
    ownRow: (out) => rowsOf(out).find(({ resolver }) => resolver.includes('+')),
    neighbourRow: (out) => rowsOf(out).find(({ resolver }) => !resolver.includes('+')),
    cellsOf: (out) => (existsSync(join(dir, out, 'cells')) ? readdirSync(join(dir, out, 'cells')) : []),
    withResolver,
    scripted: (mode) =>
      withResolver(mode, {
        driver: 'custom',
        command: [process.execPath, join(import.meta.dirname, 'scripted-resolver.mjs'), mode, '{{ipv4}}'],
      }),
  };
}
