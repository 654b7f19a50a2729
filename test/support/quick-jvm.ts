import { hugePageOptions } from '../../src/common/jvm/huge-pages';

/** The JVMs of a test are short-lived, and start in half the time without the optimising compiler. */
export const QUICK_START = '-XX:TieredStopAtLevel=1';

/** For a JVM with Spark. These change no result, and hide no fault in the classes that Sparkloop rewrites. */
export const QUICK_SPARK = [QUICK_START, '-XX:MetaspaceSize=128m', ...hugePageOptions()];

export const NO_VERIFIER = ['-XX:+UnlockDiagnosticVMOptions', '-XX:-BytecodeVerificationRemote'];

/** For build tools and servers that load no class which Sparkloop has rewritten, and so need no verifier. */
export const QUICK_TOOL = [...QUICK_SPARK, '-XX:+UseSerialGC', ...NO_VERIFIER];
