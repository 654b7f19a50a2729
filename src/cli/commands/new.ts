import { resolve } from 'node:path';
import { createProject } from '../../project/scaffold';

export async function newProject(folder: string, { scala }: { scala?: boolean }): Promise<void> {
  const { root, mainFile } = await createProject(resolve(folder), scala ? 'scala' : 'java');
  process.stdout.write(
    `Made a project in ${root}\nIts job is ${mainFile}\nGo there and run "sparkloop watch".\n`,
  );
}
