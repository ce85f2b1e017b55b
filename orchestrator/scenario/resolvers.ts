import { InputError } from '../../common/input-error.ts';
import type { Definition } from '../definition/definition.ts';
import { resolverAddress } from '../lab/network.ts';
import type { Scenario } from '../runner/scenario.ts';
import type { Build } from '../software/build.ts';
import type { ResolverOptions } from '../software/drivers/driver.ts';
import { resolverDriver } from '../software/drivers/index.ts';
import { provideUpstream } from '../study/builds.ts';
import type { Cell } from '../study/plan.ts';
import type { Study } from '../study/study.ts';
import { addResolver } from './parts/compose.ts';
import { addForwarder, addWithUpstream, INDIFFERENT } from './parts/forwarder.ts';

type Options = Omit<ResolverOptions, 'dir' | 'address'>;

export const provideForwarder = async ({ builds }: Study) => ({
  extra: { forwarder: await provideUpstream(builds) },
});

function takesHintsFile(build: Build, options: Options): boolean {
  try {
    resolverDriver(build).launch(build, { ...options, dir: '/', address: resolverAddress(0) });
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** `cell.json` says this of how the resolvers were set up. */
export interface Placement {
  /** Each resolver's forwarder has this label in `addresses.others`. */
  forwarders?: Record<string, string>;
  /** These resolvers kept their own hints, since they take no file. */
  withoutHintsFile?: string[];
}

/** Adds the cell's resolvers. Each has a forwarder of its own, if any, so none finds a cache warmed by another. */
export function placeResolvers(
  scenario: Scenario,
  cell: Cell,
  definition: Pick<Definition, 'forwarder' | 'hints-optional'>,
  options: Options,
): Placement {
  const placement: Placement = {};
  const forwardTo = (build: Build, index: number) => {
    const [{ forwarder: packaged }, validate] = [cell.software.extra, definition.forwarder?.validate];
    if (!packaged || validate === undefined) return undefined;
    const name = `forwarder-${index + 1}`;
    const does = validate ? 'validates' : `does not validate, and has "${INDIFFERENT}"`;
    const note = `${cell.case ? `In ${cell.case}, each` : 'Each'} resolver forwards to its own ${packaged.id}, which ${does}. The forwarder always has the study config.`;
    if (index === 0) scenario.record.notes.push(note);
    placement.forwarders = { ...placement.forwarders, [build.id]: name };
    const { trustAnchor, anchorMode, hintsFile } = options;
    const own = { name, validate, trustAnchor, anchorMode, hintsFile, config: 'study' } as const;
    return addForwarder(scenario, validate ? packaged : { ...packaged, config: [INDIFFERENT] }, own);
  };
  for (const [index, build] of cell.software.resolvers.entries()) {
    const own = { ...options, forwardTo: forwardTo(build, index) };
    if (build.upstream && !own.forwardTo) {
      if (cell.backend.name !== 'netns')
        throw new InputError(
          `${build.id} only forwards, and only the netns back end can give it an upstream.`,
        );
      addWithUpstream(scenario, build, build.upstream, own);
      continue;
    }
    if (definition['hints-optional'] && own.hintsFile && !takesHintsFile(build, own)) {
      own.hintsFile = undefined;
      placement.withoutHintsFile = [...(placement.withoutHintsFile ?? []), build.id];
      scenario.record.notes.push(`${build.id} takes no hints file, so it kept its own hints.`);
    }
    addResolver(scenario, build, own);
  }
  return placement;
}
