/** Bad usage or input. The command line knows it by `badInput`, prints the message alone and exits 2. */
export class InputError extends Error {
  readonly badInput = true;
}
