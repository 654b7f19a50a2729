import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import which from 'which';
import { canRunWindows, hasCondaForge, sparkDistribution } from './installs';

const has = (...programs: string[]): boolean => programs.some((name) => which.sync(name, { nothrow: true }));

/** By the name of the Debian package that supplies each. */
function missingPackages(): string[] {
  const forCompilingCodeServer = {
    make: has('make'),
    'g++': has('g++'),
    'libkrb5-dev': process.platform !== 'linux' || existsSync('/usr/include/gssapi'),
  };
  const isThere = {
    'default-jdk-headless': has('javac'),
    maven: has('mvn'),
    procps: process.platform === 'win32' || has('pgrep'),
    chromium: Boolean(process.env.SPARKLOOP_BROWSER) || has('chromium', 'chromium-browser', 'google-chrome'),
    'python3-pip': spawnSync('python3', ['-m', 'pip', '--version']).status === 0,
    ...(hasCondaForge ? {} : forCompilingCodeServer),
    ...(canRunWindows ? { wine: has('wine'), wine64: has('wine') } : {}),
  };
  return Object.entries(isThere).flatMap(([name, found]) => (found ? [] : [name]));
}

function install(packages: string[]): void {
  console.log(`Installing what the tests need: ${packages.join(', ')}`);
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo'];
  for (const step of [['update'], ['install', '--yes', '--no-install-recommends', ...packages]]) {
    const [program = '', ...args] = [
      ...asRoot,
      'env',
      'DEBIAN_FRONTEND=noninteractive',
      'apt-get',
      '-qq',
      ...step,
    ];
    execFileSync(program, args, { stdio: 'inherit' });
  }
}

function reportMissing(packages: string[]): void {
  console.error(
    `The tests need these system packages, or your system's equivalents: ${packages.join(', ')}.`,
  );
  console.error(`On Debian or Ubuntu, run: sudo apt-get install ${packages.join(' ')}`);
  process.exit(1);
}

// Only .ci/run passes this flag, since an install changes the machine and may need sudo.
const mayInstall = process.argv.includes('--install-system-packages') && has('apt-get');
const missing = missingPackages();
if (missing.length > 0) (mayInstall ? install : reportMissing)(missing);
for (const version of ['3.5.6', '4.0.1']) sparkDistribution(version);
