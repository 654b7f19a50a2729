import type { JobOptions } from '../project/job';
import type { Task } from '../project/project';

/** Undefined where there is nothing to warn of. */
export function ignored(names: string[], why: string): string | undefined {
  if (names.length === 0) return undefined;
  return `${names.join(', ')} ${names.length === 1 ? 'is' : 'are'} ignored: ${why}.`;
}

export function givenOptions(options: JobOptions, names: (keyof JobOptions)[]): string[] {
  return names
    .filter((name) => {
      const value = options[name];
      return typeof value === 'object' ? Object.keys(value).length > 0 : Boolean(value);
    })
    .map((name) => `"${name}"`);
}

export function noticeIgnored(task: Task, names: string[], why: string): void {
  const warning = ignored(names, why);
  if (warning !== undefined) task.notice(warning);
}
