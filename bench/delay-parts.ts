// This file bundles what delay.mjs needs of the source.
export { measureRoundTrips, toleranceOf } from '../orchestrator/runner/round-trips.ts';
export { askRoot, runInDelayLab } from '../test/delay-lab.ts';
export { ROOT_ADDRESSES } from '../zones/addresses.ts';
