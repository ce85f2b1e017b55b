import type { Conditions } from '../../analysis/results/conditions.ts';
import { digest } from '../../common/digest.ts';
import { LETTERS } from '../../zones/addresses.ts';
import type { Scheme } from '../../zones/scheme.ts';
import type { RootSource } from '../../zones/source.ts';
import type { Backend } from '../lab/lab.ts';
import type { SharedLabSlot } from '../runner/scenario.ts';
import type { Build } from '../software/build.ts';
import { selectServerBuild } from './builds.ts';
import { type Combination, labelConditions, labelOf } from './combinations.ts';
import { secretDigest } from './secret-digest.ts';
import { publicId } from './select.ts';
import type { Setup, System } from './setups.ts';
import { allSetups, type Study, setupsOf } from './study.ts';
import { KNOT } from './surveyed.ts';

/** A ready set-up has the build that really runs. */
export type ReadySetup = Omit<Setup, 'build'> & { build: Build };

export interface Server {
  id: string;
  kind: 'setup' | 'system';
  letters: Record<string, ReadySetup[]>;
}

/** These are the builds of a study, fetched or compiled. */
export interface Software {
  resolvers: Build[];
  setups: Map<Setup, ReadySetup>;
  /** This build serves the helper host's zones. */
  helper: Build;
  /** An experiment needs these builds too, and gives them their names. */
  extra: Record<string, Build>;
}

/** All cells of one command share a context. */
export interface Context {
  experiment: string;
  /** These are the experiment's own flags. */
  options: Record<string, string>;
  software: Software;
  backend: Backend;
  /** The resolvers write their debug logs. */
  debug?: true;
}

export interface Cell extends Context {
  /** This is its folder's name, which ends in a digest of all of its inputs. */
  id: string;
  label: string;
  setting: string;
  definition: string;
  case?: string;
  scheme: Scheme;
  server: Server;
  conditions: Conditions;
  repeat: number;
  wait: number;
  source: RootSource;
  /** Each resolver has a hash of the scenario with that resolver alone. `identifyCells` finds them. */
  methods?: Record<string, string>;
  slot?: SharedLabSlot;
  /** This cell repeats the one with this id in shorter ticks. */
  checksTicksOf?: string;
  /** Its zones have no real keys or dates, since its scenario is only compiled to be hashed. */
  masksKeys?: boolean;
}

/** Provides one build at a time, since a compile takes every core. */
export async function provideSoftware(study: Study): Promise<Software> {
  const resolvers: Build[] = [];
  for (const choice of study.resolvers) resolvers.push(await choice.provide());
  const setups = new Map<Setup, ReadySetup>();
  for (const setup of allSetups(study)) {
    setups.set(setup, { ...setup, build: await selectServerBuild(study.builds, setup.build).provide() });
  }
  return { resolvers, setups, helper: await selectServerBuild(study.builds, KNOT).provide(), extra: {} };
}

export function readyServer(server: Setup | System, study: Study, { setups }: Software): Server {
  const ready = (letter: string) =>
    setupsOf(server, letter, study.catalogue).flatMap((s) => setups.get(s) ?? []);
  return {
    id: publicId(server),
    kind: 'letters' in server ? 'system' : 'setup',
    letters: Object.fromEntries(LETTERS.map((letter) => [letter, ready(letter)])),
  };
}

/** Hashes all that decides how a set-up behaves, and nothing that only describes it. */
export function behaviourOf({ build, settings, mtu, mss, rules, box, alias }: ReadySetup): string {
  const behaviour = { build: [build.id, build.fingerprint], settings, mtu, mss: mss ?? {}, rules, box };
  return alias ? secretDigest(behaviour) : digest(behaviour);
}

const slug = (text: string) =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9.]+/g, '-')
    .replace(/-$/, '');

const ID_DIGITS = 10;

export const withMethods = (cell: Cell, methods: Record<string, string>): Cell => ({
  ...cell,
  methods,
  id: cell.id.slice(0, -ID_DIGITS) + digest([cell.id.slice(-ID_DIGITS), methods]).slice(0, ID_DIGITS),
});

export const tickCheckOf = (cell: Cell): Cell => ({
  ...cell,
  checksTicksOf: cell.id,
  id: `short-ticks_${cell.id}`,
  label: `${cell.label}, in shorter ticks`,
  setting: digest([cell.setting, 'shorter ticks']),
});

export function planCells(combinations: Combination[], study: Study, context: Context): Cell[] {
  const { experiment, options, software, backend } = context;
  const identify = (build: Build) => `${build.id} ${build.fingerprint}`;
  const resolvers = software.resolvers.map(identify).sort();
  const others = [software.helper, ...Object.values(software.extra)].map(identify);
  const servers = new Map(
    study.servers.map((asked) => {
      const server = readyServer(asked, study, software);
      const behaviour = digest(Object.values(server.letters).map((setups) => setups.map(behaviourOf)));
      return [asked, { server, behaviour }];
    }),
  );

  return combinations.flatMap((combination): Cell | [] => {
    const { scheme, conditions, repeat, case: name } = combination;
    const { server, behaviour } = servers.get(combination.server) ?? {};
    if (!server) return [];
    const { wait, source } = study;
    const definition = digest([{ ...scheme, summary: undefined }, behaviour, others]);
    // Cells from before this condition existed keep their identity.
    const hashed = { ...conditions, delay: conditions.delay || undefined };
    const inputs = [experiment, options, name, server.id, hashed, wait, source.id, backend.name];
    const setting = digest([definition, ...inputs]);
    const words = [name ?? [], scheme.id, server.id, labelConditions(conditions), `r${repeat}`].flat();
    const id = [...words.map(slug), digest([setting, resolvers]).slice(0, ID_DIGITS)].join('_');
    const label = labelOf(combination);
    return { ...context, ...combination, id, label, setting, definition, server, wait, source };
  });
}
