import { peekText } from '../text';

const KERNEL_SETTING = '/sys/kernel/mm/transparent_hugepage/enabled';

/**
 * Has a JVM ask Linux for large memory pages, which saves about a tenth of its CPU time. Only a kernel in the mode
 * "madvise" needs to be asked. In the mode "never" the JVM would print a warning, and other systems lack the option.
 */
export function hugePageOptions(setting = kernelSetting()): string[] {
  return setting?.includes('[madvise]') ? ['-XX:+UseTransparentHugePages'] : [];
}

function kernelSetting(): string | undefined {
  return process.platform === 'linux' ? peekText(KERNEL_SETTING, Infinity) : undefined;
}
