import { isManifest, parseManifest, readEntries } from '../../src/common/jar';

export async function readManifest(jar: string): Promise<Map<string, string>> {
  const [bytes] = (await readEntries(jar, isManifest)).values();
  return parseManifest(bytes ?? Buffer.alloc(0));
}
