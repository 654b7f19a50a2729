import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { homeIn } from './home';
import { repositoryRoot, scratchFolder, writeFiles } from './scratch';

export const cliFile = join(repositoryRoot, 'dist/cli.js');

/** Drives the built CLI on one project, with a SPARKLOOP_HOME of its own. Pass `afterAll` or `onTestFinished`. */
export function cliFor(root, whenDone, baseEnv = {}, { sharesArchives = true, homeName = undefined } = {}) {
  const removals = [];
  const folder = scratchFolder((remove) => removals.push(remove));
  const home = homeIn(folder, { sharesCache: sharesArchives, name: homeName });
  // With NODE_EXTRA_CA_CERTS, Node takes twice as long to start. No test has it call a server outside this machine.
  const unset = { SPARK_HOME: undefined, NODE_EXTRA_CA_CERTS: undefined };
  const env = { SPARKLOOP_HOME: home, ...unset, LC_ALL: 'C.UTF-8', ...baseEnv };

  /** Gives the execa process: await it for `stdout`, `stderr` and `exitCode`. */
  const cli = (args, options = {}) =>
    execa(process.execPath, [cliFile, ...args], {
      cwd: root,
      reject: false,
      stripFinalNewline: false,
      ...options,
      env: { ...env, ...options.env },
    });

  cli.root = root;
  cli.home = home;
  cli.env = env;
  cli.stateFolder = () => join(home, 'state/projects', readdirSync(join(home, 'state/projects'))[0]);
  cli.service = () => JSON.parse(readFileSync(join(cli.stateFolder(), 'service.json'), 'utf8'));
  cli.write = (files) => writeFiles(root, files);
  cli.json = async ([command, ...args], options) => {
    const { stdout, stderr, exitCode } = await cli([command, '--json', ...args], options);
    if (stdout === '') throw new Error(`sparkloop ${command} exited with ${exitCode}:\n${stderr}`);
    const answer = JSON.parse(stdout);
    return Array.isArray(answer) ? answer : { ...answer, stderr, processExitCode: exitCode };
  };

  whenDone(async () => {
    await cli(['shutdown', '--project', root], { cwd: repositoryRoot });
    removals.forEach((remove) => remove());
  });
  return cli;
}

export { printed } from './printed';
