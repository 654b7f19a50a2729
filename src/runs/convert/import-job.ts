import { existsSync } from 'node:fs';
import { basename, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { isUri } from '../../common/uri';
import { withValueAt } from '../../project/config/edit';
import { readConfig } from '../../project/config/read';
import type { JobConfig } from '../../project/config/schema';
import { addressOf } from '../../project/config/targets';
import { type Imported, refusal, splitSetting } from '../../project/import/imported';
import { fromLibraCurl } from '../../project/import/libra-curl';
import { fromSnappyJob } from '../../project/import/snappy-job';
import { fromSparkSubmit } from '../../project/import/spark-submit';
import { maskSecrets } from '../record/secrets';
import { findBuildTool } from '../../project/build-tools/find';
import { MASK } from '../../common/secrets';
import { isInside } from '../../common/is-inside';

const READERS: [RegExp, (words: string[]) => Imported][] = [
  [/(?:^|[/\\])spark\d?-submit(?:\.cmd|\.sh)?$/i, fromSparkSubmit],
  [/(?:^|[/\\])snappy-job(?:\.sh)?$/, fromSnappyJob],
  [/(?:^|[/\\])curl(?:\.exe)?$/, fromLibraCurl],
];

export interface Import {
  name: string;
  /** Gives the text of sparkloop.json with the job in it. */
  edit(text: string): string;
  /** A new file that the job needs. */
  script?: { file: string; text: string };
  notes: string[];
}

/**
 * Works out the job that a command line describes, and writes nothing. `words` are in sparkloop.json's form, and
 * their paths start at `cwd`.
 */
export async function planImport(
  root: string,
  cwd: string,
  words: string[],
  wantedName?: string,
): Promise<Import> {
  const start = words.findIndex((word) => READERS.some(([program]) => program.test(word)));
  const read = READERS.find(([program]) => program.test(words[start] ?? ''))?.[1];
  if (!read)
    throw refusal(
      'This is not a command that can be imported.',
      'Give a spark-submit line, a "snappy-job.sh submit" line or a curl to Libra.',
    );
  const { name: ownName, job: given, target, script, notes } = read(words.slice(start + 1));
  const env = Object.fromEntries(
    words
      .slice(0, start)
      .filter((word) => /^\w+=/.test(word))
      .map(splitSetting),
  );

  const { jobs, targets } = await readConfig(root);
  if (wantedName !== undefined && wantedName in jobs)
    throw refusal(`There is a job called ${wantedName} already.`, 'Choose another name.');
  const path = given.file ?? given.jar ?? 'job';
  const name =
    wantedName ??
    freeName(
      ownName ?? given.mainClass?.split('.').at(-1) ?? basename(path, extname(path)),
      (taken) => taken in jobs,
    );
  const job = withoutSecrets(locate({ ...given, env }, root, cwd, notes), name, notes);
  if (script)
    job.file =
      freeName(name.replace(/[^\w-]/g, '_'), (stem) =>
        existsSync(join(root, `${stem}.${script.extension}`)),
      ) + `.${script.extension}`;

  // A target that names one jar on the server fits only the jobs in that jar.
  const fitting = Object.entries(targets).find(([, other]) => {
    const isSameServer = target && other.type === target.type && addressOf(other) === addressOf(target);
    return (
      isSameServer &&
      (!other.staging ||
        !('serverJar' in other.staging) ||
        JSON.stringify(other.staging) === JSON.stringify(target.staging))
    );
  });
  if (target) job.target = fitting?.[0] ?? freeName(target.type, (taken) => taken in targets);
  const isEmpty = (value: unknown): boolean =>
    value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0);
  const tidy = Object.fromEntries(Object.entries(job).filter(([, value]) => !isEmpty(value)));
  return {
    name,
    edit(text) {
      const withJob = withValueAt(text, ['jobs', name], tidy);
      return target && !fitting ? withValueAt(withJob, ['targets', job.target ?? ''], target) : withJob;
    },
    ...(script && { script: { file: join(root, job.file ?? ''), text: script.text } }),
    notes,
  };
}

function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let count = 2; isTaken(name); count++) name = `${wanted}-${count}`;
  return name;
}

/** Paths within the project are written from its root, so that the file can be shared. */
function locate(job: JobConfig, root: string, cwd: string, notes: string[]): JobConfig {
  const fromRoot = (path: string): string => {
    if (isUri(path) || /^(?:~\/|\$\{)/.test(path)) return path;
    const absolute = resolve(cwd, path);
    return isInside(root, absolute) ? relative(root, absolute).replaceAll(sep, '/') : absolute;
  };
  const located = { ...job };
  for (const key of ['file', 'jar', 'propertiesFile'] as const) located[key] = job[key] && fromRoot(job[key]);
  for (const key of ['files', 'jars', 'pyFiles', 'archives'] as const) located[key] = job[key]?.map(fromRoot);
  const { jar, mainClass } = located;
  const isOwnBuild = jar && !isAbsolute(jar) && findBuildTool(root)?.packagedJar.test(jar);
  if (!isOwnBuild || mainClass === undefined) return located;
  notes.push(`${jar} is the project's own build, so the job runs from the sources.`);
  return { ...located, jar: undefined };
}

/** sparkloop.json is shared, so each secret becomes a variable. */
function withoutSecrets(job: JobConfig, name: string, notes: string[]): JobConfig {
  const masked = maskSecrets({ options: job }).options;
  let count = 0;
  const replace = (original: string, hidden: string | undefined, label: string): string => {
    if (hidden === undefined || hidden === original || original.includes('${env:')) return original;
    return hidden.replaceAll(MASK, () => {
      const variable = `${label}_${++count}`.replace(/\W/g, '_').toUpperCase();
      notes.push(`A secret is left out. Set ${variable} to it.`);
      return `\${env:${variable}}`;
    });
  };
  const inRecord = (key: 'conf' | 'env'): Record<string, string> =>
    Object.fromEntries(
      Object.entries(job[key] ?? {}).map(([each, value]) => [
        each,
        replace(value, masked[key]?.[each], each),
      ]),
    );
  const args = job.args?.map((argument, at) => replace(argument, masked.args?.[at], `${name}_secret`));
  return { ...job, args, conf: inRecord('conf'), env: inRecord('env') };
}
