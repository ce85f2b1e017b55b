import { type Conditions, mapConditions, unusualConditions } from '../../analysis/results/conditions.ts';
import { count } from '../../common/count.ts';
import { InputError } from '../../common/input-error.ts';
import type { Scheme } from '../../zones/scheme.ts';
import { MAX_CELLS } from './schema.ts';
import { publicId } from './select.ts';
import type { Setup, System } from './setups.ts';
import type { Study } from './study.ts';

/** A combination describes one cell before any build is at hand. */
export interface Combination {
  case?: string;
  scheme: Scheme;
  server: Setup | System;
  conditions: Conditions;
  repeat: number;
}

/** Gives every cell of a study, in an order that is the same on every machine. The last axis varies fastest. */
export function combine(study: Study, cases: (string | undefined)[] = [undefined]): Combination[] {
  const axes = { repeat: Array.from({ length: study.repeat }, (_, index) => index + 1), ...study.conditions };
  const all = { ...axes, case: cases, scheme: study.schemes, server: study.servers };
  const count = Object.values(all).reduce((product, values) => product * values.length, 1);
  if (count > MAX_CELLS) {
    const [asked, limit] = [count, MAX_CELLS].map((number) => number.toLocaleString('en'));
    throw new InputError(
      `This study has ${asked} cells, and the limit is ${limit}. Split it, or repeat less.`,
    );
  }
  type Point = { [Axis in keyof typeof all]: (typeof all)[Axis][number] };
  const points = Object.entries(all).reduce<object[]>(
    (partial, [axis, values]) =>
      partial.flatMap((point) => values.map((value) => ({ ...point, [axis]: value }))),
    [{}],
  ) as Point[];
  return points.map((point) => ({
    ...{ repeat: point.repeat, case: point.case, scheme: point.scheme, server: point.server },
    conditions: mapConditions((name) => point[name]) as Conditions,
  }));
}

/** Gives the only cell of a study, repeats aside, for a command that cannot take several. */
export function oneCell(study: Study, command: string): Combination {
  const all = combine({ ...study, repeat: 1 });
  if (all[0] && all.length === 1) return all[0];
  throw new InputError(
    `${command} takes one cell, and these flags give ${all.length}. Name one scheme, one server and one value of each condition.`,
  );
}

/** Reads `--shard I/N`, and gives the test of whether the cell at an index is ours. */
export function parseShard(text = '1/1'): (item: unknown, index: number) => boolean {
  const [shard = 0, shards = 0] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text)?.slice(1).map(Number) ?? [];
  if (shard < 1 || shard > shards) {
    throw new InputError(
      `--shard: expected I/N with I from 1 to N, such as 2/4, not ${JSON.stringify(text)}.`,
    );
  }
  return (_, index) => index % shards === shard - 1;
}

/** Gives a shard's part of a study's cells, and says so if that is empty. */
export function takeShard<T>(cells: T[], shard?: string): T[] {
  const own = cells.filter(parseShard(shard));
  if (shard && own.length === 0)
    console.error(`Shard ${shard} is empty: the study has only ${count(cells.length, 'cell')}.`);
  return own;
}

/** Gives the conditions that are not at their default, such as `tcp=blocked`. */
export const labelConditions = (conditions: Conditions): string[] =>
  unusualConditions(conditions).map((name) => `${name}=${conditions[name]}`);

/** Gives a short name for people. */
export function labelOf({ scheme, server, conditions, repeat, case: name }: Combination): string {
  const parts = [name, scheme.id, publicId(server), ...labelConditions(conditions)];
  return [...parts, repeat > 1 && `#${repeat}`].filter(Boolean).join(' ');
}
