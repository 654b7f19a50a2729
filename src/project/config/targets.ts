import * as v from 'valibot';
import { Conf, Flag, listOf, Name, notList, optional, Scalar, section } from './values';

const Url = v.pipe(
  Name,
  v.check(
    (url) => /^https?:\/\//i.test(url) && URL.canParse(url),
    'must be an http or https address.\nWrite it as in "https://libra.example.com".',
  ),
  v.check(
    (url) => !/^[^/]*\/\/[^/?#]*@/.test(url),
    'must not hold a user or a password.\nTake them out: this file is shared, and credentials are kept apart from it.',
  ),
);

export type Staging =
  | { dir: string; serverDir?: string }
  | { copy: string[]; remove?: string[]; serverDir: string }
  | { serverJar: string };

function commandWith(placeholder: string, example: string): v.GenericSchema<unknown, string[]> {
  return v.pipe(
    listOf(Scalar),
    v.minLength(1, 'must not be empty.'),
    v.check(
      (words) => words.some((word) => word.includes(placeholder)),
      `must have ${placeholder} in one of its arguments.\nWrite it as in ${example}.`,
    ),
  );
}

// One object and a rule give clearer errors than a union of three objects would.
const Staging = v.pipe(
  section({
    dir: optional(Name, 'A folder that this machine and the server share.'),
    copy: optional(
      commandWith('{file}', '["scp", "{file}", "host:{serverPath}"]'),
      'A command that copies {file} to {serverPath} on the server, as a list of arguments. {name} is the last part of both.',
    ),
    remove: optional(
      commandWith('{serverPath}', '["ssh", "host", "rm", "-f", "{serverPath}"]'),
      'With "copy", a command that deletes an old staged file, {serverPath}. Without it they stay.',
    ),
    serverDir: optional(Name, 'The folder in which the server finds the staged jars.'),
    serverJar: optional(Name, 'The path of a jar that is already on the server.'),
  }),
  v.rawTransform(({ dataset, addIssue, NEVER }): Staging => {
    const { dir, copy, remove, serverDir, serverJar } = dataset.value;
    if (dir && !copy && !remove && !serverJar) return serverDir ? { dir, serverDir } : { dir };
    if (copy && serverDir && !dir && !serverJar) return { copy, serverDir, ...(remove && { remove }) };
    if (serverJar && !dir && !copy && !remove && !serverDir) return { serverJar };
    addIssue({
      message:
        'must name one way for the jar to reach the server.\n' +
        'Give "dir" (with "serverDir" if the server sees it elsewhere), or "copy" with "serverDir", or "serverJar".',
    });
    return NEVER;
  }),
);

const Libra = section({
  type: v.pipe(v.literal('libra'), v.description('The kind of server.')),
  url: v.pipe(Url, v.description("The server's address, with its path prefix if it has one.")),
  staging: optional(notList(Staging), 'How the jar reaches the server.'),
  caFile: optional(Name, 'A PEM file with the certificate of a private authority to trust.'),
  launcher: optional(Flag, "False sends the plain jar, without Sparkloop's launcher around the job."),
  conf: optional(Conf, "Spark settings for every job on this target. A job's own win over them."),
});

export const TargetConfig = notList(v.variant('type', [Libra], ({ expected }) => `must be ${expected}.`));
export type TargetConfig = v.InferOutput<typeof TargetConfig>;

/** Makes the paths on this machine absolute. Those on the server stay as they are. */
export function locateTarget(target: TargetConfig, locate: (path: string) => string): TargetConfig {
  const { caFile, staging } = target;
  return {
    ...target,
    ...(caFile && { caFile: locate(caFile) }),
    ...(staging && 'dir' in staging && { staging: { ...staging, dir: locate(staging.dir) } }),
  };
}
