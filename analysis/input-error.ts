/** Bad usage or input. The command line prints the message alone and exits 2. */
export class InputError extends Error {
  readonly badInput = true;
}
