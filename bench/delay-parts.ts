// What delay.mjs needs of the source, as one bundle.
export { measureRoundTrips, toleranceOf } from '../orchestrator/runner/round-trips.ts';
export { askRoot, runInDelayLab } from '../test/delay-lab.ts';
export { ROOT_ADDRESSES } from '../zones/addresses.ts';
