import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The place on this machine of a path as Hadoop prints it, which looks like a URI and has no escapes. */
export function localPath(path: string, workingFolder = '.'): string | undefined {
  const [, rest] = /^file:(?:\/\/(?=\/))?(?!\/\/)(.*)$/s.exec(path) ?? [];
  if (rest !== undefined)
    return resolve(process.platform === 'win32' ? rest.replace(/^\/(?=\w:)/, '') : rest);
  return /^[a-z][\w+.-]+:/i.test(path) ? undefined : resolve(workingFolder, path);
}

/** The same for a real URI, as in a file source's log. */
export function localUriPath(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** The same for a place that may also be the name of a table, and so must be an absolute path to be local. */
export function localPathOf(place: string): string | undefined {
  return /^(?:file:|\/)/.test(place) ? localPath(place) : undefined;
}

export function toHadoopPath(file: string): string {
  return `file:${process.platform === 'win32' ? `/${file.replaceAll('\\', '/')}` : file}`;
}
