/** `--check-ticks` cuts each tick into this many jumps. */
export const JUMPS_PER_CHECKED_TICK = 12;

/** Cuts a tick into at most this many jumps of whole seconds, which are as even as can be. */
export function cutIntoJumps(seconds: number, most = 1): number[] {
  const count = Math.min(most, seconds);
  const endOf = (jump: number) => Math.floor((seconds * jump) / count);
  return Array.from({ length: count }, (_, jump) => endOf(jump + 1) - endOf(jump));
}
