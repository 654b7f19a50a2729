import { Command, Option } from 'commander';
import { MAX_RETRIES } from '../project/jobs/job';
import { VERSION } from '../service/address';
import type { CheckpointFlags } from './commands/checkpoint';
import { PREVIEW_ROWS } from '../runner/data/data-table';
import type { DataFlags } from './commands/data';
import type { TestFlags } from './commands/test';
import type { ListFlags, ProjectFlags } from './project';
import { addRunFlags, addSessionFlags, parseSeconds, type RunFlags, wholeNumber } from './run-flags';
import { addServeFlags, type ServeFlags } from './serve-flags';
import { ROW_LIMIT } from '../project/jobs/kinds/sql';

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
  const rowLimit = (description: string): Option =>
    new Option('--limit <rows>', `${description} (default: ${PREVIEW_ROWS.usual})`).argParser(
      wholeNumber(1, PREVIEW_ROWS.most),
    );
  const once = (runner: Command): Command =>
    addRunFlags(runner)
      .option(
        '--retries <count>',
        'run the job again after a failure, this many times',
        wholeNumber(0, MAX_RETRIES),
      )
      .option('--install-missing', 'fetch a JDK or build tool that the run lacks, without asking')
      .option('--detach', "print the run's id and return at once")
      .option('--json', 'print one JSON object in place of the stream');

  once(command('run [jobs...]', 'build and run jobs: each a name from sparkloop.json, a class or a file'))
    .option('--parallel <count>', 'how many jobs may run at once (default: 1)', wholeNumber(1))
    .option('--no-dependencies', 'leave out the jobs in "dependsOn"')
    .option('--debug', 'print a port on 127.0.0.1, and wait there for a Java debugger')
    .usage('[options] [jobs...] [-- args...]')
    .action(async (jobs: string[], flags: RunFlags) =>
      (await import('./commands/run')).run(jobs, flags, jobArgs),
    );
  addRunFlags(command('watch [job]', 'run a job, and again on every save'))
    .usage('[options] [job] [-- args...]')
    .action(async (job: string | undefined, flags: RunFlags) =>
      (await import('./commands/watch')).watch(job, flags, jobArgs),
    );
  once(command('sql <statements>', 'run SQL: the text itself, a .sql file, or - for standard input'))
    .option(
      '--limit <rows>',
      `the most rows of each result (default: ${ROW_LIMIT.usual})`,
      wholeNumber(1, ROW_LIMIT.most),
    )
    .action(async (text: string, flags: RunFlags) => (await import('./commands/run')).sql(text, flags));
  command('test [filters...]', "run the project's tests: each filter a class, Class#test, a file or a glob")
    .addOption(
      new Option('--list', 'list the tests, and run none').conflicts([
        'watch',
        'debug',
        'coverage',
        'junitXml',
      ]),
    )
    .option('--failed', 'only those that failed last time')
    .addOption(new Option('--watch', 'and again on every save, those that it can affect').conflicts('debug'))
    .option('--json', 'print one JSON object')
    .option('--junit-xml <file>', 'write a JUnit XML report')
    .option('--coverage', 'measure which lines of the main sources run')
    .option('--debug', 'print a port on 127.0.0.1, and wait there for a Java debugger')
    .option('--timeout <seconds>', 'stop the tests after this long', parseSeconds)
    .option('--fresh', 'compiled by the build tool, and in a new JVM as under it')
    .option('--show-output', 'print what all tests print, and not only what failed ones do')
    .option('--install-missing', 'fetch a JDK or build tool that the run lacks, without asking')
    .action(async (filters: string[], flags: TestFlags) =>
      (await import('./commands/test')).test([...filters, ...(jobArgs ?? [])], flags),
    );
  const question = (name: 'check' | 'config' | 'exportJob', usage: string, description: string): Command =>
    addRunFlags(command(usage, description))
      .usage('[options] [job] [-- args...]')
      .action(async (job: string | undefined, flags: RunFlags) =>
        (await import('./commands/questions'))[name]({ job, flags, args: jobArgs }),
      );
  question('check', 'check [job]', 'check a job, or all jobs, without running any').option(
    '--json',
    'print a JSON array',
  );
  question('config', 'config [job]', "show each of a job's settings, and where it comes from").option(
    '--json',
    'print a JSON object',
  );
  question('exportJob', 'export [job]', 'print a job as a spark-submit command').option(
    '--curl',
    'as a curl to Libra instead',
  );
  command('import [command]', 'add a spark-submit, snappy-job.sh or Libra curl command to sparkloop.json')
    .usage('[options] [-- command...]')
    .option('--name <name>', "the job's name")
    .action(async (text: string | undefined, flags: ProjectFlags & { name?: string }) =>
      (await import('./commands/import')).importJob(jobArgs ?? (text === undefined ? [] : [text]), flags),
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
  addSessionFlags(
    command('start-session [name]', 'warm a session, or make a context with this name on a JobServer'),
  )
    .option('--target <name|url>', 'local, a cluster or a JobServer')
    .action(async (name: string | undefined, flags: RunFlags) =>
      (await import('./commands/sessions')).start(name, flags),
    );
  command('stop-session <session>', "stop a session, or a JobServer's context")
    .option('--target <name|url>', 'the JobServer')
    .action(async (id: string, flags: RunFlags) => (await import('./commands/sessions')).stop(id, flags));
  command('jars-list <dir> [job]', 'package a job, and copy its jars into a folder with a jars.list').action(
    async (folder: string, job: string | undefined, flags: ProjectFlags) =>
      (await import('./commands/jars-list')).jarsList(folder, job, flags),
  );
  command('logs <run>', "print a run's output")
    .option('-f, --follow', 'go on until the run ends')
    .option('--build', "include the build tool's output")
    .action(async (id: string, flags: ProjectFlags & { follow?: boolean; build?: boolean }) =>
      (await import('./commands/runs')).logs(id, flags),
    );
  command('report [run]', "show a run's stages, queries and findings (default: the newest run)")
    .option('--json', 'print one JSON object')
    .action(async (id: string | undefined, flags: ListFlags) =>
      (await import('./commands/insight')).report(id, flags),
    );
  command('diff [run] [run]', "compare the stdout of two runs, or of one with the same job's run before it")
    .option('--data', 'compare the files and tables that they wrote instead')
    .option('--key <columns>', 'the columns that identify a row, with commas between')
    .addOption(rowLimit('the most rows to list of each output'))
    .option('--json', 'print one JSON object')
    .action(async (first: string | undefined, second: string | undefined, flags: DataFlags) =>
      (await import('./commands/insight')).diff(first, second, flags),
    );
  command('schema <file:line>', 'show the columns of the last Dataset that a run made on a line')
    .option('--run <run>', 'the run (default: the newest that used the file)')
    .option('--json', 'print one JSON object')
    .action(async (place: string, flags: DataFlags) =>
      (await import('./commands/data')).schema(place, flags),
    );
  command('preview <file:line>', "show the first rows of that Dataset, without running the job's main again")
    .addOption(rowLimit('the most rows'))
    .option('--json', 'print one JSON object')
    .action(async (place: string, flags: DataFlags) =>
      (await import('./commands/data')).preview(place, flags),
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
  command('checkpoint <dir>', "show a streaming query's checkpoint, or reset it")
    .option('--json', 'print one JSON object')
    .option('--reset', 'move it aside, so that the query starts from the beginning')
    .option('-y, --yes', 'reset without asking')
    .option('--restore', 'bring back what the last reset moved aside')
    .action(async (folder: string, flags: CheckpointFlags) =>
      (await import('./commands/checkpoint')).checkpoint(folder, flags),
    );
  command('shutdown', 'end the service and its JVMs').action(async (flags: ProjectFlags) =>
    (await import('./commands/sessions')).shutdown(flags),
  );
  command('doctor', 'say what was found, what was chosen and why').action(async (flags: ProjectFlags) =>
    (await import('./commands/doctor')).doctor(flags),
  );
  command(
    'bug-report',
    "print versions, doctor's findings and the end of the logs, with secrets masked",
  ).action(async (flags: ProjectFlags) => (await import('./commands/bug-report')).bugReport(flags));
  command('install <tool>', "fetch a JDK or a build tool into Sparkloop's cache")
    .argument('[version]', 'the major version of a JDK, as in "install jdk 17"', wholeNumber(8))
    .action(async (tool: string, version: number | undefined) =>
      (await import('./commands/install')).installTool({ tool, version }),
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
