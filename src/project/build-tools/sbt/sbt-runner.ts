import { delimiter, dirname, join } from 'node:path';
import { UserError } from '../../../common/errors';
import { shippedFile } from '../../../common/paths';
import { rowForVersion } from '../../../common/since-version';
import type { Command } from '../../../common/process';
import { peekText } from '../../../common/text';
import type { Exchange } from '../../build/exported/exporting-tool';
import type { ExportedReport } from '../../build/exported/report';
import { Serial } from '../../build/serial';
import { type JavaRangeSince, jdkForTool } from '../../build/tool/tool-jdk';
import type { ToolRun } from '../../build/tool/tool-process';
import { findSbt } from './locate';
import { SbtProcess } from './sbt-process';

const IDLE_MS = 10 * 60_000;
const PROPERTIES_LIMIT = 2 ** 16;

/** The releases of Java on which each version of sbt runs, which its Scala compiler decides. */
const JAVA_RANGES: JavaRangeSince[] = [
  { since: [2, 0], oldest: 17, newest: Infinity },
  { since: [1, 11], oldest: 8, newest: Infinity },
  { since: [1, 9], oldest: 8, newest: 23 },
  { since: [1, 6], oldest: 8, newest: 20 },
  { since: [1, 3], oldest: 8, newest: 17 },
];

/** Keeps sbt running between requests, since it takes many seconds to load a build and little time to run a task. */
export class SbtRunner {
  private readonly queue = new Serial();
  private running: { sbt: SbtProcess; jdkHome: string; report: ExportedReport | undefined } | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly root: string,
    private readonly cache: string,
  ) {}

  run(exchange: Exchange): Promise<ToolRun> {
    const { folder, report, jdk, operation } = exchange;
    return this.queue.run(async () => {
      clearTimeout(this.idleTimer);
      // sbt has read the build once, so one that was started for another report may have another build.
      const { running } = this;
      if (!running?.sbt.isAlive || !report || running.report !== report || running.jdkHome !== jdk.home)
        await this.end();
      this.running ??= {
        sbt: await SbtProcess.start(await this.command(exchange)),
        jdkHome: jdk.home,
        report,
      };
      try {
        return await this.running.sbt.ask(folder, operation);
      } finally {
        this.idleTimer = setTimeout(() => void this.queue.run(() => this.end()), IDLE_MS).unref();
      }
    }, operation.signal);
  }

  /** The sbt that exported a model stays only if a warm build will have a use for it. */
  described(report: ExportedReport): Promise<void> {
    return this.queue.run(async () => {
      const isNeeded = [...report.modules, ...report.tests].some(
        ({ steps, shading }) => steps.length > 0 || shading !== undefined,
      );
      if (isNeeded && this.running) this.running.report ??= report;
      else await this.end();
    });
  }

  close(): Promise<void> {
    return this.queue.run(() => this.end());
  }

  private async end(): Promise<void> {
    clearTimeout(this.idleTimer);
    await this.running?.sbt.end();
    this.running = undefined;
  }

  private async command({ jdk: chosen, operation }: Exchange): Promise<Command> {
    const { root } = this;
    const { caller } = operation;
    const { file } = findSbt(root, caller);
    const properties = join(root, 'project', 'build.properties');
    const version = /^\s*sbt\.version\s*[=:]\s*(\S+)/m.exec(
      peekText(properties, PROPERTIES_LIMIT) ?? '',
    )?.[1];
    const range = rowForVersion(version ?? '1.11', JAVA_RANGES);
    if (!range) {
      throw new UserError(`The project uses sbt ${version ?? ''}, and Sparkloop needs 1.3 or later.`, {
        remedy: 'Raise sbt.version, or give the command that builds the jar under "build" in sparkloop.json.',
        location: { file: properties, line: 1 },
      });
    }
    const jdk = await jdkForTool({ tool: `sbt ${version ?? ''}`, ...range }, chosen, operation);
    const options = [
      ...['sbt.log.noformat=true', 'sbt.color=false', 'sbt.supershell=false'],
      // The user's own sbt or Metals may be running, and must be able to start.
      ...['sbt.server.autostart=false', 'sbt.server.forcestart=true'],
      'sbt.skip.version.write=true',
    ];
    const plugin = shippedFile('sbt/sparkloop.sbt');
    const args = [
      // The launcher of sbt 2 would otherwise hand the commands to a server that it shares with the user.
      ...(version?.startsWith('1.') === false ? ['--server'] : []),
      ...options.map((option) => `-D${option}`),
      // sbt turns the option into this command, but without the quotes that a path with a space needs.
      /\s/.test(plugin)
        ? `early(addPluginSbtFile=${JSON.stringify(plugin)})`
        : `--addPluginSbtFile=${plugin}`,
      'sparkloopServe',
    ];
    const env = {
      ...caller.env,
      JAVA_HOME: jdk.home,
      // The launcher starts whichever Java is first on PATH.
      PATH: [dirname(jdk.java), caller.env.PATH].filter(Boolean).join(delimiter),
      SBT_NATIVE_CLIENT: 'false',
      SPARKLOOP_SBT_PLUGIN: shippedFile('sbt/plugin'),
      SPARKLOOP_SBT_TARGET: join(this.cache, 'plugin'),
    };
    return { file, args, cwd: root, env };
  }
}
