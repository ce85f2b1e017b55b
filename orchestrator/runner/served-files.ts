// A cell keeps the zones and hints that its lab served, since their keys and signatures differ between runs.

import { sum } from '../../common/collections.ts';
import type { ZoneFile } from './actions/action.ts';
import type { Scenario } from './scenario.ts';
import type { RunLog } from './session.ts';

/** Lab years of a full root would fill the disk with zones that differ only in their signatures. */
const MAX_LATER_BYTES = 20e6;

/** The 1,400 small zones of `tlds: all` are left out. */
const SERVED = /^zones\/(?!tld-\d)|^[\w-]+\.hints$/;

/** Notes the zones that servers load during the run. `round` grows with each change. */
export function logZones(log: RunLog, zones: ZoneFile[], round: number): void {
  log.zones ??= {};
  if (sum(Object.values(log.zones).map(({ length }) => length)) > MAX_LATER_BYTES)
    log.zones['zones/CUT.txt'] = `After ${MAX_LATER_BYTES / 1e6} MB of changed zones, no more were kept.\n`;
  else for (const { fileName, text } of zones) log.zones[`zones/change-${round}/${fileName}`] = text;
}

/** Gives the zones and hints by their paths in the cell's folder, which for the first ones are those in the lab. */
export const servedFiles = ({ files }: Scenario, log: RunLog): Scenario['files'] => ({
  ...Object.fromEntries(Object.entries(files).filter(([name]) => SERVED.test(name))),
  ...log.zones,
});
