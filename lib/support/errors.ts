/** The user's input cannot be used. The message says where, what, and what to do; commands exit with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
