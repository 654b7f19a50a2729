import { UserError } from '../../common/errors';
import { nearest } from '../../common/nearest';
import type { JobConfig } from '../config/schema';
import type { TargetConfig } from '../config/targets';

/** A command line as parts of sparkloop.json. Its paths are as they were written. */
export interface Imported {
  name?: string;
  job: JobConfig;
  target?: TargetConfig;
  /** Code that the command held, and the job needs as a file. */
  script?: { extension: string; text: string };
  notes: string[];
}

export function refusal(message: string, remedy: string): UserError {
  return new UserError(message, { remedy, wrongCall: true });
}

/** Reads "--name value" and "--name=value" up to the first word that is no option. */
export function readOptions(
  words: string[],
  valued: string[],
  switches: string[],
): { options: [string, string][]; rest: string[] } {
  const options: [string, string][] = [];
  const rest = [...words];
  while (rest[0]?.startsWith('-')) {
    const [, name = '', attached] = /^([^=]*)(?:=([^]*))?$/.exec(rest.shift() ?? '') ?? [];
    if (!valued.includes(name) && !switches.includes(name)) {
      throw refusal(
        `${name} is not an option of this command.`,
        `Did you mean ${nearest(name, [...valued, ...switches], 1).join()}?`,
      );
    }
    const value = switches.includes(name) ? 'true' : (attached ?? rest.shift());
    if (value === undefined) throw refusal(`${name} has no value.`, 'Paste the whole command.');
    options.push([name, value]);
  }
  return { options, rest };
}

export function splitSetting(setting: string): [string, string] {
  const split = setting.indexOf('=');
  if (split < 1) throw refusal(`"${setting}" is not a setting.`, 'Write it as key=value.');
  return [setting.slice(0, split).trim(), setting.slice(split + 1)];
}

export function splitList(list: string): string[] {
  return list
    .split(',')
    .map((entry) => entry.trim())
    .filter(Boolean);
}
