import type { Rules } from '../programs/proxy/priming/rules.ts';
import type { ServerSettings } from '../software/drivers/driver.ts';

/** A set-up is one root server's software and settings. */
export interface Setup {
  id: string;
  letter?: string;
  /** These are names or globs of builds, best first. The first that this machine has runs. */
  build: string[];
  settings: ServerSettings;
  mtu?: number;
  /** This is a load balancer's limit on TCP segments, by IP family. */
  mss?: { 4?: number; 6?: number };
  /** Makes it a simulated server: a front rebuilds the priming responses of `build` by these rules. */
  rules?: Rules;
  box?: string;
  /** This is what the operator told the 2023 survey. */
  surveyed?: string;
  /** This is the study's group of set-ups with equal priming responses. */
  group?: string;
  /** This is the set-up that it replaces in the system `next`. */
  follows?: string;
  /** The set-up is an arbitrary choice for a letter whose own is not public. */
  standIn?: boolean;
  /** It is hypothetical: no operator runs it. */
  whatIf?: boolean;
  /** Makes it confidential: results know it by this name alone. */
  alias?: string;
}

/** A system says which set-ups each letter runs, by id. */
export interface System {
  id: string;
  summary: string;
  letters: Record<string, string[]>;
}
