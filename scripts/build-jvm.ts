import { copyFile, mkdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { glob } from 'tinyglobby';

async function main(): Promise<void> {
  const { execa } = await import('execa');
  await execa('mvn', ['-B', '-q', '-f', 'jvm', 'package', ...process.argv.slice(2)], { stdio: 'inherit' });
  await mkdir('dist', { recursive: true });
  for (const jar of await glob('jvm/*/target/shipped/*.jar')) {
    await copyFile(jar, join('dist', basename(jar)));
  }
}

void main();
