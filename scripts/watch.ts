import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'chokidar';

/** Each build script, with the files that it reads. */
const INPUTS = {
  'scripts/build-jvm.ts': ['jvm'],
  'scripts/build-js.ts': ['src', 'package.json', 'MARKETPLACE.md'],
};
/** A save of several files, or a checkout, should start one build. */
const BURST_MS = 100;

const outdated = new Set(Object.keys(INPUTS));
let isBuilding = false;

/** .vscode/tasks.json looks for the two lines that this prints, and F5 waits for the second. */
async function buildOutdated(): Promise<void> {
  if (isBuilding || outdated.size === 0) return;
  isBuilding = true;
  console.log('Build started.');
  const failed = new Set<string>();
  // A script that is added while this loop runs gets its turn too.
  for (const script of outdated) {
    outdated.delete(script);
    const child = spawn(process.execPath, [require.resolve('tsx/cli'), script], { stdio: 'inherit' });
    await once(child, 'exit');
    if (child.exitCode === 0) failed.delete(script);
    else failed.add(script);
  }
  // What failed is tried again at the next change, so that no later build is reported as whole without it.
  for (const script of failed) {
    outdated.add(script);
    console.log(`${script}:1: error: This part of the build failed. The terminal has the reason.`);
  }
  console.log('Build ended. Waiting for changes.');
  isBuilding = false;
}

for (const [script, paths] of Object.entries(INPUTS)) {
  const ignored = /^jvm[\\/](?:[^\\/]+[\\/])?target$/;
  watch(paths, { ignored, ignoreInitial: true }).on('all', () => {
    outdated.add(script);
    setTimeout(() => void buildOutdated(), BURST_MS);
  });
}
void buildOutdated();
