/** Reports bad usage or input. The command line prints the message alone, and exits with 2. */
export class InputError extends Error {
  /** Programs that use the API tell the error by this field, since the class is not exported. */
  readonly badInput = true;
}
