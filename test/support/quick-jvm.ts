import { hugePageOptions } from '../../src/common/jvm/huge-pages';

/** The JVMs of a test are short-lived, and start in half the time without the optimising compiler. */
export const QUICK_START = '-XX:TieredStopAtLevel=1';

export const NO_VERIFIER = ['-XX:+UnlockDiagnosticVMOptions', '-XX:-BytecodeVerificationRemote'];

/** For build tools and servers that load no class which Sparkloop has rewritten, and so need no verifier. */
export const QUICK_TOOL = [
  QUICK_START,
  '-XX:+UseSerialGC',
  '-XX:MetaspaceSize=256m',
  ...NO_VERIFIER,
  ...hugePageOptions(),
];
