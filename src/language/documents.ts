// The editor reads this too, to tell when the server is needed, so it imports nothing.

export type DocumentKind = 'json' | 'properties' | 'java' | 'scala';

/** By name, since a Scala file has no language id without Metals. */
export const DOCUMENT_GLOB = '**/{sparkloop.json,spark-defaults.conf,*.java,*.scala}';

/** In characters. A longer document gets no help. */
export const DOCUMENT_LIMIT = 2 ** 20;

/** The methods whose first argument is the key of a setting. */
export const SETTERS = ['config', 'set', 'setConf', 'setIfMissing'];
const SETTER_CALL = new RegExp(String.raw`\.\s*(?:${SETTERS.join('|')})\s*\(\s*"`);

/** `path` may also be a URI. */
export function kindOf(path: string): DocumentKind | undefined {
  if (/(?:^|[/\\])sparkloop\.json$/.test(path)) return 'json';
  if (/(?:^|[/\\])spark-defaults\.conf$/.test(path)) return 'properties';
  if (path.endsWith('.java')) return 'java';
  return path.endsWith('.scala') ? 'scala' : undefined;
}

/** A quick look at a Java or Scala source. Many classes have a `set`, so it must also speak of Spark. */
export function mayHoldSettings(source: string): boolean {
  return SETTER_CALL.test(source) && /spark/i.test(source);
}
