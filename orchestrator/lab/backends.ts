import type { Backend } from './lab.ts';

/** Default first. */
export const BACKENDS: Record<string, () => Promise<Backend>> = {
  netns: async () => (await import('./netns/backend.ts')).netnsBackend,
  vagrant: async () => (await import('./vagrant/backend.ts')).vagrantBackend,
};
