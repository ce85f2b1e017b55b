import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { digest } from '../../../common/digest.ts';
import { cachePath } from '../../paths.ts';
import type { Machine } from './machines.ts';

/** This is a machine with the software that it has been asked to have. */
export interface MachineWithSoftware extends Machine {
  /** These are images on this machine, by name. */
  trees: Record<string, string>;
  /** A machine that takes no trees installs these programs from its own packages. */
  wanted: string[];
}

/** This is saved by `vm up`, and removed by `vm down`. */
export interface VmState {
  provider: 'libvirt' | 'virtualbox';
  /** rootlab runs the libvirtd itself. */
  private: boolean;
  /** This is the libvirtd's address, if it is the host's. */
  uri?: string;
  emulated: boolean;
  /** This is a folder for ssh's sockets, whose paths must be short. */
  sockets: string;
  machines: MachineWithSoftware[];
}

export const namesOf = (machines: Machine[]): string[] => machines.map(({ name }) => name);

/** Gives a path in the folder that `vm down` removes. */
export const statePath = (...parts: string[]): string => cachePath('vm', ...parts);

/** Starts the name of every VM, network and box that we make, and differs between users. */
export const labName = (): string => `rootlab-${digest(statePath(), 8)}`;

/** Writes a file in the state folder, whole or not at all, and returns its path. */
export function writeStateFile(name: string, content: string): string {
  const path = statePath(name);
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(`${path}.new`, content);
  renameSync(`${path}.new`, path);
  return path;
}

export function readStateFile<T>(name: string): T | undefined {
  return existsSync(statePath(name)) ? JSON.parse(readFileSync(statePath(name), 'utf8')) : undefined;
}

export const readState = () => readStateFile<VmState>('state.json');

export const writeState = (state: VmState) => writeStateFile('state.json', JSON.stringify(state));
