import { hugePageOptions } from '../../common/jvm/huge-pages';

/**
 * The optimising compiler would spend half of a session's CPU on Spark's planner, which small jobs
 * call just often enough. Code that runs for each row still reaches these counts in a moment.
 */
const OPTIMISE_LATE = [
  '-XX:Tier4InvocationThreshold=100000',
  '-XX:Tier4MinInvocationThreshold=20000',
  '-XX:Tier4CompileThreshold=200000',
];

/** A method is profiled only after 2^17 calls or 2^18 turns of a loop. The runner's JitPolicy says why, and how. */
const PROFILE_LATE = [
  '-Dsparkloop.profileLate',
  '-XX:Tier2InvokeNotifyFreqLog=17',
  '-XX:Tier2BackedgeNotifyFreqLog=18',
];

/** Java options that change only a session's speed. A spare, which serves Run jar, keeps spark-submit's JIT. */
export function tuningOptions(isSpare: boolean): string[] {
  return [
    ...hugePageOptions(),
    // Loading Spark would otherwise set off a collection at 21 MB of classes, and again each time that has grown.
    '-XX:MetaspaceSize=128m',
    ...(isSpare ? [] : [...OPTIMISE_LATE, ...PROFILE_LATE]),
  ];
}
