/** A scheme has at least two letters, which tells it from a Windows drive. */
export function isUri(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\//i.test(path);
}

/** The URI of an absolute path of any system, as Java reads it. Java takes a share's host for a part of the path. */
export function fileUri(path: string): string {
  const isOfWindows = /^(?:[a-z]:[\\/]|\\\\)/i.test(path);
  const parts = (isOfWindows ? path.replaceAll('\\', '/').replace(/^(?=\w)/, '/') : path).split('/');
  const encoded = parts.map((part, at) => (isOfWindows && at === 1 ? part : encodeURIComponent(part)));
  return `file://${encoded.join('/')}`;
}
