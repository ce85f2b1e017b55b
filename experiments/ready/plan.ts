import { compile, planDefinition } from '../../orchestrator/scenario/compile.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import { zonesOfRevisions } from '../../orchestrator/scenario/revisions.ts';
import type { Build } from '../../orchestrator/software/build.ts';
import { rdata } from '../../orchestrator/software/drivers/config-text.ts';
import type { TrustAnchor } from '../../orchestrator/software/drivers/driver.ts';
import { spellPlace } from '../../orchestrator/software/whole-config/files.ts';
import { findBuiltInKsks } from '../../orchestrator/software/whole-config/read.ts';
import type { Edit, WholeConfig } from '../../orchestrator/software/whole-config/reading.ts';
import { findRealKsks } from '../../orchestrator/software/whole-config/twins.ts';
import { secretDigest } from '../../orchestrator/study/secret-digest.ts';
import { ROOT_KSKS, type RootKsk, recordsOfKsk } from '../../zones/root-ksks.ts';
import { defineChange, ECDSA_KSK, NOTHING } from './changes.ts';
import { adviceCase, CHANGE_NAMES, type Change, KEY_CHANGES, type ReadyDetails, TITLE } from './details.ts';

export interface Subject {
  build: Build;
  config: WholeConfig;
  /** This names the config and the build for the reader. */
  description: string;
}

/** What the runs so far have shown decides how the later ones are made. */
export interface Progress {
  failsToday?: boolean;
  forwardsOnly?: boolean;
  /** `today` gave no verdict, for this reason. */
  obstacle?: string;
}

const dataOf = ({ ds }: TrustAnchor): string => rdata(ds).join(' ');

const KSK_2024 = dataOf(recordsOfKsk(ROOT_KSKS.find(({ name }) => name === 'KSK-2024') as RootKsk));

/** The real key does not exist yet, so the advice shows these words in its place. */
const FUTURE_KEY = 'NEW-TAG 13 2 NEW-DIGEST';

export function whySkipped(
  change: Change,
  { failsToday, forwardsOnly, obstacle }: Progress,
): string | undefined {
  if (forwardsOnly && !KEY_CHANGES.includes(change))
    return 'it only forwards, so this is up to its upstream servers';
  return failsToday && !KEY_CHANGES.includes(change)
    ? 'it fails `today`, which must be mended first'
    : obstacle;
}

/** Gives the edits that should mend a failed change. The lab then tries them. */
export function adviceFor(
  change: Change,
  { config }: Subject,
  { failsToday }: Progress,
  future = FUTURE_KEY,
): Edit[] {
  if (change === 'renumbering') return config.followMoves ?? [];
  if (change === 'algorithm') return failsToday ? [] : config.trust(future);
  return change === 'renaming' ? [] : config.trust(KSK_2024);
}

function spellEdit(edit: Edit): string {
  if ('delete' in edit) return `Stop the resolver, and delete ${edit.file}`;
  if ('content' in edit)
    return `Stop the resolver, and leave only this line in ${edit.file}: \`${edit.content}\``;
  if ('by' in edit) return `In ${spellPlace(edit)}, change \`${edit.replace}\` to \`${edit.by}\``;
  return `In ${edit.file}, insert as line ${edit.line}: \`${edit.add}\``;
}

/** A key in a comment is not in use. */
const withoutComments = (text: string) => text.replace(/^\s*(#|;|\/\/|--\s).*/gm, '');

function listKeys({ build, config }: Subject): string[] {
  const places = [...config.files.copies].map(([path, { content, isPackaged }]) => ({
    place: isPackaged ? `${path} (from the package)` : path,
    names: findRealKsks(withoutComments(content)),
  }));
  return [...places, { place: 'the program', names: findBuiltInKsks(build) }]
    .filter(({ names }) => names.length > 0)
    .map(({ place, names }) => `${names.join(' and ')} in ${place}`);
}

/** Each view is a resolver of its own in the results. */
function resolversOf({ build, config }: Subject): Build[] {
  const contents = [...config.files.copies].map(([path, { content }]) => [path, content]);
  const own = { ...build, fingerprint: secretDigest([build.fingerprint, contents]) };
  if (config.entrances.length < 2) return [own];
  const labels = config.entrances.map(({ view = '' }) => view.replace(/[^\w-]/g, '_').slice(0, 40));
  return labels.map((label, index) => ({
    ...own,
    id: `${build.id}+${label}${labels.indexOf(label) < index ? `-${index}` : ''}`,
  }));
}

/** Makes the experiment. It reads `progress` whenever it builds a scenario. */
export function planReady(subject: Subject, progress: Progress): Experiment {
  const { config, description } = subject;
  const [resolvers, keys] = [resolversOf(subject), listKeys(subject)];
  const obstacle = config.entrances.length === 0 ? config.untested.join('; ') : undefined;
  return {
    id: 'ready',
    summary: TITLE,
    cases: CHANGE_NAMES,
    software: async () => ({ resolvers }),
    async buildScenario(cell) {
      const advised = CHANGE_NAMES.find((name) => adviceCase(name) === cell.case);
      const change = advised ?? (cell.case as Change);
      const skipped = obstacle ?? whySkipped(change, progress);
      const plan = await planDefinition(skipped ? NOTHING : defineChange(change));
      const [zones] = await zonesOfRevisions(plan, cell);
      const future = zones?.rootKeys[[...plan.state.keys.keys()].indexOf(ECDSA_KSK)];
      const edits = advised && adviceFor(advised, subject, progress, future && dataOf(future));
      const wholeConfigOf = ({ id }: Build) => ({
        ...{ config, edits },
        entrance: skipped ? undefined : config.entrances[resolvers.findIndex((one) => one.id === id)],
      });
      const scenario = await compile(plan, cell, { resolverOptions: { wholeConfigOf } });
      const ready: ReadyDetails = {
        ...{ subject: description, keys, skipped, untested: config.untested, notes: config.notes ?? [] },
        advice: advised && adviceFor(advised, subject, progress).map(spellEdit),
      };
      scenario.record.details = { ...scenario.record.details, ready, ownConfig: true };
      scenario.record.notes = [];
      return scenario;
    },
  };
}
