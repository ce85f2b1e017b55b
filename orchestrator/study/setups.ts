import type { Rules } from '../programs/proxy/priming/rules.ts';
import type { ServerSettings } from '../software/drivers/driver.ts';

/** A root server set-up. */
export interface Setup {
  id: string;
  letter?: string;
  /** Builds by name or glob, best first. The first that this machine has runs. */
  build: string[];
  settings: ServerSettings;
  mtu?: number;
  /** A load balancer's limit on TCP segments, by IP family. */
  mss?: { 4?: number; 6?: number };
  /** Makes it a simulated server: a front rebuilds the priming responses of `build` by these rules. */
  rules?: Rules;
  box?: string;
  /** What the operator told the 2023 survey. */
  surveyed?: string;
  /** The study's group of set-ups with equal priming responses. */
  group?: string;
  /** The set-up that it replaces in the system `next`. */
  follows?: string;
  /** An arbitrary choice for a letter whose set-up is not public. */
  standIn?: boolean;
  /** It is hypothetical: no operator runs it. */
  whatIf?: boolean;
  /** Makes it confidential: results know it by this name alone. */
  alias?: string;
}

/** Which set-ups each letter runs, by id. */
export interface System {
  id: string;
  summary: string;
  letters: Record<string, string[]>;
}
