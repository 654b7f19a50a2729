import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const repositoryRoot = join(__dirname, '../..');

export { testCache } from '../../scripts/installs';

export function writeFiles(root: string, files: Record<string, string | Uint8Array>): void {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/** A new folder holding `files`. Pass `onTestFinished` or `afterAll` to have it removed. */
export function scratchFolder(whenDone: (remove: () => void) => void, files = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sparkloop-test-')));
  writeFiles(folder, files);
  whenDone(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
