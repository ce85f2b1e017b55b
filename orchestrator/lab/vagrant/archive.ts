import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { LabPlan } from '../lab.ts';
import { RULES_FILE } from './cell-variables.ts';
import { runTool } from './run-tool.ts';
import { statePath } from './state.ts';

/** Puts a cell's files and rules in one archive, since each file would cost Ansible seconds. Returns its path. */
export async function packFiles({ files, gatewayRules }: LabPlan): Promise<string> {
  const [dir, archive] = [statePath('cell'), statePath('cell.tar.gz')];
  rmSync(dir, { recursive: true, force: true });
  for (const [name, content] of Object.entries({ ...files, [RULES_FILE]: gatewayRules })) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  await runTool({ name: "pack the cell's files", argv: ['tar', '-c', '-z', '-f', archive, '-C', dir, '.'] });
  return archive;
}
