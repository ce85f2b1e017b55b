import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname } from 'node:path';
import type { CellInputs } from '../../analysis/results/cell.ts';
import { isWritable } from '../../common/files.ts';
import { cachePath } from '../paths.ts';
import type { Cell } from '../study/plan.ts';
import { secretDigest } from '../study/secret-digest.ts';
import { publicId } from '../study/select.ts';
import type { Study } from '../study/study.ts';
import { askedResolvers, asWritten, STUDY_FILE, toYaml, usedDefinitions } from './study-record.ts';

/**
 * Confidential definitions stay out of the results, and so does their file's path, which may name the
 * operator. A copy goes to the cache, under a name that says nothing.
 */
function keepInCache({ catalogue }: Study): string | undefined {
  const text = toYaml({ define: asWritten(catalogue.defined) });
  const path = cachePath('confidential', `${secretDigest(text)}.yaml`);
  if (!isWritable(dirname(path))) return undefined;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(path, text, { mode: 0o600 });
  return path.startsWith(`${homedir()}/`) ? `~${path.slice(homedir().length)}` : path;
}

/**
 * What it takes to run one cell again: a study file for its folder, and the files outside that it needs. The
 * results folder's own study file will not do, since it tells of the latest request only.
 */
export async function describeInputs(
  cell: Cell,
  whole: Study,
): Promise<{ inputs: CellInputs; files: Record<string, string> }> {
  const servers = whole.servers.filter((server) => publicId(server) === cell.server.id);
  const resolvers = await askedResolvers(whole);
  const { define } = usedDefinitions({ ...whole, schemes: [cell.scheme], servers }, cell.software, resolvers);
  const isSecret = Object.values(cell.server.letters).some((setups) => setups.some(({ alias }) => alias));
  const study = toYaml({
    schemes: cell.scheme.id,
    servers: [cell.server.id],
    resolvers: resolvers.map(({ id }) => id),
    ...cell.conditions,
    repeat: cell.repeat,
    wait: cell.wait,
    'root-zone': whole.rootZone,
    backend: whole.backend,
    define,
    record: whole.rootZone && { 'root-zone': cell.source.id },
  });
  const inputs = {
    resolvers: resolvers.map(({ id }) => id),
    rootZone: whole.rootZone,
    local: isSecret ? keepInCache(whole) : undefined,
  };
  return { inputs, files: { [STUDY_FILE]: study } };
}
