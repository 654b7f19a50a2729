/** A scheme has at least two letters, which tells it from a Windows drive. */
export function isUri(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\//i.test(path);
}
