import { InputError } from '../../common/input-error.ts';
import { buildZones } from '../../zones/build.ts';
import { checkZonesFolder, writeZones } from '../../zones/folder.ts';
import { cachePath } from '../paths.ts';
import { readStudyInput, type StudySource } from './input.ts';
import { withSigningNotice } from './signing-notice.ts';
import { selectSchemes } from './study.ts';

/** Writes a folder of zones for each of a study's schemes, and gives what it wrote. */
export async function writeStudyZones(asked: StudySource, out: string) {
  const input = readStudyInput({ ...asked, only: ['schemes', 'addresses', 'root-zone'] });
  const { schemes, source } = await selectSchemes(input);
  input.problems.throwIfAny();
  const [addresses = 'alternative', second] = new Set(input.settings.addresses);
  if (second) {
    throw new InputError(
      'A folder of zones has one kind of addresses. Give --addresses alternative or real.',
    );
  }
  await checkZonesFolder(out);

  const options = { addresses, source, validity: 'current', cacheDir: cachePath('zones') } as const;
  const built = await withSigningNotice(() =>
    Promise.all(schemes.map(async (scheme) => ({ scheme, set: await buildZones({ scheme, ...options }) }))),
  );
  for (const { scheme, set } of built) await writeZones(out, scheme.id, set);
  return built;
}
