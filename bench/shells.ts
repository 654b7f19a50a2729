import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { condaPackage } from '../scripts/installs';
import type { Command } from '../src/common/process';
import type { Bench } from './bench';

export interface Shell {
  /** Gives what the shell prints, up to the line that says that the command is done. */
  ask(command: string): Promise<{ stdout: string }>;
  end(): Promise<unknown>;
}

const OPENS = [
  'java.lang',
  'java.lang.invoke',
  'java.net',
  'java.nio',
  'java.util',
  'sun.nio.ch',
  'sun.util.calendar',
]
  .map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`)
  .join(' ');

export function startShell({ file, args, cwd, env }: Command, lastLine: RegExp, quit: string): Shell {
  const shell = spawn(file, args, { cwd, env, stdio: ['pipe', 'pipe', 'ignore'] });
  const exited = once(shell, 'exit');
  const lines = createInterface(shell.stdout)[Symbol.asyncIterator]();
  return {
    async ask(command) {
      shell.stdin.write(`${command}\n`);
      let stdout = '';
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        stdout += `${line.value}\n`;
        if (lastLine.test(line.value)) break;
      }
      return { stdout };
    },
    end: () => (shell.stdin.end(`${quit}\n`), exited),
  };
}

export function writeSbtBuild(root: string, text: string): void {
  mkdirSync(join(root, 'project'), { recursive: true });
  writeFileSync(join(root, 'project/build.properties'), 'sbt.version=1.12.6');
  writeFileSync(
    join(root, 'project/plugins.sbt'),
    'addSbtPlugin("com.github.sbt.junit" % "sbt-jupiter-interface" % "0.15.1")',
  );
  writeFileSync(join(root, 'build.sbt'), text);
}

export function sbtShell(root: string, { env }: Bench, ...options: string[]): Shell {
  const bin = join(condaPackage('sbt', '1.12.6', { alone: true }), 'bin');
  const command = {
    file: 'sbt',
    args: ['-Dsbt.log.noformat=true', '-Dsbt.supershell=false', '-J-Xmx2g', ...options],
    cwd: root,
    env: { ...env, OPENS, JAVA_OPTS: OPENS, PATH: [bin, env.PATH].join(delimiter) },
  };
  return startShell(command, /Total time/, 'exit');
}
