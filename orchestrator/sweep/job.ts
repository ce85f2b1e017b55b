import type { RunOutput } from '../runner/run-scenario.ts';
import type { Scenario, SharedLabSlot } from '../runner/scenario.ts';

/** A job is one lab run. */
export interface Job {
  label: string;
  /** These name the zones and software that it needs. Jobs that name nothing new need no preparation. */
  needs: string[];
  /** Jobs with the same key are repeats of each other, and may share a lab. */
  shares?: { key: string; resolvers: number };
  buildScenario(slot?: SharedLabSlot): Promise<Scenario>;
  /** Gets the last try. If that has an `error` or a `disturbance`, it is no finding. */
  finish(scenario: Scenario, run: RunOutput): Promise<void>;
}
