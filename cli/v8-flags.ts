import { setFlagsFromString } from 'node:v8';

/**
 * Commands that read many packets call this. V8 lets garbage grow to several times the live data, so a reader with
 * bounded tables would still seem to need more memory the longer it runs.
 */
export function keepHeapLean(growthPercent = 25): void {
  setFlagsFromString(`--heap-growing-percent=${growthPercent}`);
}
