import { Command } from 'commander';
import { VERSION } from '../service/address';
import type { ListFlags, ProjectFlags } from './project';
import { addRunFlags, type RunFlags } from './run-flags';
import { addServeFlags, type ServeFlags } from './serve-flags';

/** Each command loads its code when it is called, so that `run` starts quickly. */
export function createProgram(jobArgs: string[] | undefined): Command {
  const program = new Command('sparkloop')
    .description('Build and run Spark jobs in a warm session.')
    .version(VERSION)
    .option('--project <dir>', 'the project (default: the nearest at or above this folder)')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('"sparkloop help" lists the commands, and "sparkloop help COMMAND" their options.')
    .exitOverride()
    .hook(
      'preAction',
      (_, command) => void command.setOptionValue('project', program.opts<ProjectFlags>().project),
    );
  const command = (usage: string, description: string): Command =>
    program.command(usage).description(description);
  const list = (name: string, description: string): Command =>
    command(name, description).option('--json', 'print a JSON array');
  const once = (runner: Command): Command =>
    addRunFlags(runner)
      .option('--detach', "print the run's id and return at once")
      .option('--json', 'print one JSON object in place of the stream');
  const jobUsage = '[options] [job] [-- args...]';

  once(command('run [job]', 'build and run a job: a name from sparkloop.json, a class or a file'))
    .usage(jobUsage)
    .action(async (job: string | undefined, flags: RunFlags) =>
      (await import('./commands/run')).run(job, flags, jobArgs),
    );
  addRunFlags(command('watch [job]', 'run a job, and again on every save'))
    .usage(jobUsage)
    .action(async (job: string | undefined, flags: RunFlags) =>
      (await import('./commands/watch')).watch(job, flags, jobArgs),
    );
  once(command('sql <statements>', 'run SQL: the text itself, a .sql file, or - for standard input')).action(
    async (text: string, flags: RunFlags) => (await import('./commands/run')).sql(text, flags),
  );
  list('jobs', "list the project's jobs").action(async (flags: ListFlags) =>
    (await import('./commands/jobs')).jobs(flags),
  );
  list('runs', 'list runs, newest first').action(async (flags: ListFlags) =>
    (await import('./commands/runs')).runs(flags),
  );
  list('sessions', 'list warm sessions')
    .option('--target <name|url>', "also ask this target's server")
    .action(async (flags: ListFlags & { target?: string }) =>
      (await import('./commands/sessions')).sessions(flags),
    );
  command('logs <run>', "print a run's output")
    .option('-f, --follow', 'go on until the run ends')
    .option('--build', "include Maven's output")
    .action(async (id: string, flags: ProjectFlags & { follow?: boolean; build?: boolean }) =>
      (await import('./commands/runs')).logs(id, flags),
    );
  command('stop [run]', 'ask a run to stop, and kill it if it does not')
    .option('--all', 'every run')
    .action(async (id: string | undefined, flags: ProjectFlags & { all?: boolean }) =>
      (await import('./commands/runs')).stop(id, flags),
    );
  command('kill <run>', 'end a run at once').action(async (id: string, flags: ProjectFlags) =>
    (await import('./commands/runs')).end('killRun', id, flags),
  );
  command('disconnect <run>', 'stop following a remote run, and leave it running').action(
    async (id: string, flags: ProjectFlags) =>
      (await import('./commands/runs')).end('disconnectRun', id, flags),
  );
  command('shutdown', 'end the service and its JVMs').action(async (flags: ProjectFlags) =>
    (await import('./commands/sessions')).shutdown(flags),
  );
  command('doctor', 'say what was found, what was chosen and why').action(async (flags: ProjectFlags) =>
    (await import('./commands/doctor')).doctor(flags),
  );
  command('new <dir>', 'make a working project')
    .option('--scala', 'in Scala, not Java')
    .action(async (folder: string, flags: { scala?: boolean }) =>
      (await import('./commands/new')).newProject(folder, flags),
    );
  addServeFlags(command('serve', "serve Libra's API, with uploads, live output and cancel")).action(
    async (flags: ServeFlags) => (await import('./commands/serve')).serve(flags),
  );
  return program;
}
