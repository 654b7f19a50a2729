import { systemProgram } from '../../common/windows';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { onAbort } from '../../common/abort';
import { type MissingTool, UserError } from '../../common/errors';
import { moveFile, namesIn } from '../../common/files';
import { toolsFolder } from '../../common/home';
import { startProcess } from '../../common/process';
import { BUILD_TOOLS } from '../../project/build-tools/build-tools';
import { inspectHome } from '../../project/jdk/inspect';
import { type Download, download, type Fetching } from './download';
import { temurinDownload } from './temurin';

/** Fetches a JDK or a build tool into our cache, where it is then found, and gives its folder. Only a user asks for this. */
export async function install({ tool, version }: MissingTool, fetching: Fetching): Promise<string> {
  const { env } = fetching.caller;
  if (tool === 'jdk' && version !== undefined) {
    const folder = join(toolsFolder(), 'jdks', `temurin-${version}`);
    const isSound = async (home: string): Promise<boolean> =>
      (await inspectHome(home, env))?.major === version;
    if (!(await isSound(folder)))
      await fetchInto(folder, await temurinDownload(version, fetching), isSound, fetching);
    return folder;
  }
  const { wording, download: source } = BUILD_TOOLS.find(({ id }) => id === tool) ?? {};
  if (!wording || !source || version !== undefined) {
    const tools = BUILD_TOOLS.flatMap(({ id, download }) => (download ? [`"${id}"`] : []));
    throw new UserError(`Sparkloop cannot install "${[tool, version ?? []].flat().join(' ')}".`, {
      remedy: `Name ${tools.join(', ')}, or "jdk" and its major version, as in "jdk 17".`,
      wrongCall: true,
    });
  }
  const folder = join(toolsFolder(), tool);
  const isSound = (home: string): boolean => namesIn(join(home, 'bin')).length > 0;
  const name = `${wording.name} ${source.version}`;
  const checksum = { algorithm: 'sha512', hex: source.sha512 } as const;
  if (!isSound(folder))
    await fetchInto(
      folder,
      { name, url: env[source.urlVariable] ?? source.url, checksum },
      isSound,
      fetching,
    );
  return folder;
}

/** The folder appears whole or not at all. */
async function fetchInto(
  folder: string,
  source: Download,
  isSound: (home: string) => boolean | Promise<boolean>,
  fetching: Fetching,
): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const draft = await mkdtemp(join(toolsFolder(), '.download-'));
  try {
    const archive = join(draft, 'archive');
    await download(source, archive, fetching);
    fetching.progress(`Unpacking ${source.name}`);
    const complaint = await unpack(archive, fetching);
    const home = join(draft, namesIn(draft).find((name) => name !== basename(archive)) ?? '');
    if (complaint !== undefined || !(await isSound(home))) {
      throw new UserError(
        `${source.name} could not be unpacked: ${complaint ?? 'it holds something else'}.`,
        {
          remedy: `Check the free space in ${toolsFolder()}. Nothing was installed.`,
        },
      );
    }
    // Another process may have been quicker, and a JVM may already run from its copy.
    if (existsSync(folder) && (await isSound(folder))) return;
    await rm(folder, { recursive: true, force: true });
    moveFile(home, folder);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** Gives tar's complaint, if it has one. Windows has a tar of its own, which also reads the zip files of its JDKs. */
async function unpack(archive: string, { caller: { env }, signal }: Fetching): Promise<string | undefined> {
  const file = process.platform === 'win32' ? systemProgram('tar.exe') : 'tar';
  const tar = startProcess({ file, args: ['-xf', basename(archive)], cwd: dirname(archive), env });
  const stopListening = onAbort(signal, () => tar.kill());
  const [said, { code }] = await Promise.all([text(tar.stderr), tar.exited]).finally(stopListening);
  signal.throwIfAborted();
  return code === 0 ? undefined : (said.trim().split('\n')[0] ?? '');
}
