import { test } from 'vitest';

/** `npm test` must fit in 40 minutes on two cores, so some slow cases run only when asked for. */
export const isExtended = process.env.SPARKLOOP_TEST_EXTENDED === '1';

export const extendedTest = test.runIf(isExtended);
