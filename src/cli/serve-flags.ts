import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ProjectFlags } from './project';
import { addSetting, wholeNumber } from './run-flags';

export interface ServeFlags extends ProjectFlags {
  host: string;
  port: number;
  token?: string;
  auth: boolean;
  allowHost?: string[];
  spark?: string;
  master?: string;
  conf?: Record<string, string>;
  maxSessions: number;
  maxRunning: number;
  idleTimeout: number;
  maxUpload: number;
}

export function addServeFlags(command: Command): Command {
  const count = wholeNumber(1, 1_000_000_000);
  return command
    .option(
      '--host <host>',
      'the address to listen on',
      matching(/^[\w.:-]+$/, 'Give a name or an address, such as 0.0.0.0.'),
      '127.0.0.1',
    )
    .option('--port <port>', 'the port, or 0 for any free one', wholeNumber(0, 65535), 8080)
    .option('--token <token>', 'what clients must send (default: SPARKLOOP_TOKEN, else a new one)')
    .addOption(new Option('--no-auth', 'let anyone who reaches the port run code').conflicts('token'))
    .option(
      '--allow-host <name>',
      'another name by which clients call the server (may be repeated)',
      (name: string, earlier: string[] | undefined) => [...(earlier ?? []), name],
    )
    .option(
      '--spark <version>',
      "the Spark to fetch (default: the project's, else SPARK_HOME)",
      matching(/^\d+\.\d+\.\d+[\w.-]*$/, 'Write it as in 4.0.1.'),
    )
    .option('--master <url>', 'short for --conf spark.master=URL')
    .option('--conf <key=value>', 'a Spark setting for every session and job (may be repeated)', addSetting)
    .option('--max-sessions <count>', 'sessions at once, each a JVM', count, 10)
    .option('--max-running <count>', 'statements at once; others wait', count, 16)
    .option(
      '--idle-timeout <seconds>',
      'end a session, other than the default one, that is idle this long',
      count,
      1800,
    )
    .option('--max-upload <mb>', 'the largest upload', count, 1024);
}

function matching(pattern: RegExp, remedy: string): (text: string) => string {
  return (text) => {
    if (pattern.test(text)) return text;
    throw new InvalidArgumentError(remedy);
  };
}
