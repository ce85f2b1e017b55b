import type { Host } from '../lab/lab.ts';
import type { Scenario } from './scenario.ts';

/** Names a host that is split off from `shared` for one resolver. */
export const ownHostName = (shared: string, index: number): string => `${shared}.${index}`;

/** Gives a host, and those that are split off from it. What an experiment does to one, it must do to all. */
export const withOwnHosts = ({ hosts }: Pick<Scenario, 'hosts'>, shared: string): Host[] =>
  hosts.filter(({ name }) => name === shared || name.startsWith(`${shared}.`));
