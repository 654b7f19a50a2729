import { UserError } from '../../src/common/errors';

/** What a user is told when `work`, a promise or a function, fails. Any other ending fails the test. */
export async function failureOf(work) {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (error instanceof UserError) return error.failure;
    throw error;
  }
  throw new Error('It did not fail.');
}
