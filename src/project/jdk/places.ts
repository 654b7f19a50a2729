import { posix, win32 } from 'node:path';
import { type Environment, valueIn } from '../../common/environment';

/** The `source` of the JDK that the editor's settings name. */
export const FROM_SETTING = 'the javaHome setting';

/** The value of a variable that is set and not empty. */
export function variable(env: Environment, name: string, platform: NodeJS.Platform): string | undefined {
  return valueIn(env, name, platform) || undefined;
}

/** The folders whose children are JDKs, as installers and version managers lay them out. */
export function usualFolders(env: Environment, userHome: string, platform: NodeJS.Platform): string[] {
  const path = platform === 'win32' ? win32 : posix;
  const inHome = (folder: string): string => path.join(userHome, folder);
  const managed = [
    path.join(variable(env, 'SDKMAN_DIR', platform) ?? inHome('.sdkman'), 'candidates/java'),
    ...['.jdks', '.asdf/installs/java', '.local/share/mise/installs/java', '.jabba/jdk', '.gradle/jdks'].map(
      inHome,
    ),
  ];
  if (platform === 'win32') {
    const programs = variable(env, 'PROGRAMFILES', platform) ?? 'C:\\Program Files';
    const vendors = [
      'Eclipse Adoptium',
      'Java',
      'Microsoft',
      'Amazon Corretto',
      'Zulu',
      'BellSoft',
      'Semeru',
    ];
    return [...vendors.map((vendor) => path.join(programs, vendor)), ...managed];
  }
  if (platform === 'darwin') {
    const bundles = '/Library/Java/JavaVirtualMachines';
    return [bundles, inHome(bundles), '/opt/homebrew/opt', '/usr/local/opt', ...managed];
  }
  return ['/usr/lib/jvm', '/usr/lib64/jvm', '/usr/java', '/opt/java', '/opt', ...managed];
}

/** Some of the usual folders hold all sorts of software, and there only a name can single out a JDK. */
export function mayBeJdk(folder: string, child: string): boolean {
  return !folder.endsWith('/opt') || /jdk|java|jre|temurin|corretto|zulu|graal/i.test(child);
}

/** The `jdkHome` of each toolchain in Maven's toolchains.xml. */
export function toolchainHomes(xml: string, env: Environment, userHome: string): string[] {
  const entities: Record<string, string> = { amp: '&', apos: "'", quot: '"', lt: '<', gt: '>' };
  return [...xml.replace(/<!--[^]*?-->/g, '').matchAll(/<jdkHome>([^<]+)</g)].map(([, home = '']) =>
    home
      .trim()
      .replace(/&(amp|apos|quot|lt|gt);/g, (whole, name: string) => entities[name] ?? whole)
      .replace(/\$\{env\.(\w+)\}/g, (whole, name: string) => valueIn(env, name) ?? whole)
      .replace('${user.home}', () => userHome),
  );
}
