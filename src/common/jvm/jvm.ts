import { randomBytes } from 'node:crypto';
import { StringDecoder } from 'node:string_decoder';
import * as v from 'valibot';
import { type Command, type Exit, startProcess } from '../process';
import { FrameDecoder, FrameKind } from './frames';
import { log } from '../log';

export interface JvmListener<Event> {
  event(event: Event): void;
  /** `run` is 0 for bytes that went straight to the process's own stdout or stderr. */
  output(stream: 'stdout' | 'stderr', bytes: Buffer, run: number): void;
}

export type JvmCommand = { type: string } & Record<string, unknown>;

/** A JVM that talks to us through dev.sparkloop.wire.Channel. It ends by itself when this process does. */
export interface Jvm {
  pid: number | undefined;
  exited: Promise<Exit>;
  send(command: JvmCommand): void;
  kill(signal?: 'SIGTERM' | 'SIGKILL'): void;
  /** Asks the JVM to end by closing its input, waits, then kills it. */
  close(): Promise<void>;
}

const CLOSE_GRACE_MS = 5000;

const EVENT_FAULT = 'The JVM sent a message that Sparkloop could not handle, so the JVM was ended.';

/**
 * Starts a JVM. `commandFor` must pass the marker on to the JVM's Channel. A JVM whose event cannot be handled is
 * killed, and its exit has a `fault`: the event may have said how a run ended, or asked for a reply.
 */
export function startJvm<Event>(
  commandFor: (marker: string) => Command,
  events: v.GenericSchema<unknown, Event>,
  listener: JvmListener<Event>,
): Jvm {
  const marker = `Zq${randomBytes(6).toString('hex')}`;
  const child = startProcess(commandFor(marker));
  const utf8 = new StringDecoder();
  let eventText = '';
  let hasFault = false;

  function deliver(line: string): void {
    let event: Event | undefined;
    try {
      event = v.parse(events, JSON.parse(line));
      listener.event(event);
    } catch (error) {
      hasFault = true;
      child.kill();
      // A parser's error quotes the line, which may hold the user's data.
      if (event === undefined)
        log.error(`Process ${child.pid ?? 0} sent an unreadable event of type ${typeIn(line)}.`);
      else
        log.error(`An event of type ${typeIn(line)} from process ${child.pid ?? 0} was not handled.`, error);
    }
  }

  const decoder = new FrameDecoder(marker, {
    plain: (bytes) => listener.output('stdout', bytes, 0),
    frame(kind, run, payload) {
      if (kind === FrameKind.probe) return;
      if (kind !== FrameKind.event) {
        listener.output(kind === FrameKind.stdout ? 'stdout' : 'stderr', payload, run);
        return;
      }
      eventText += utf8.write(payload);
      if (!eventText.endsWith('\n')) return;
      const line = eventText;
      eventText = '';
      if (!hasFault) deliver(line);
    },
  });
  child.stdout.on('data', (chunk: Buffer) => decoder.push(chunk));
  child.stderr.on('data', (chunk: Buffer) => listener.output('stderr', chunk, 0));
  const exited = child.exited
    .finally(() => decoder.end())
    .then((exit): Exit => (hasFault ? { code: 1, fault: EVENT_FAULT } : exit));

  return {
    pid: child.pid,
    exited,
    send: (command) => void child.stdin.write(`${JSON.stringify(command)}\n`),
    kill: (signal) => child.kill(signal),
    async close() {
      // On Windows the JVM cannot tell a closed input from a quiet one, so it gets an empty line too.
      child.stdin.end('\n');
      const timer = setTimeout(() => child.kill(), CLOSE_GRACE_MS);
      await exited.catch(() => undefined);
      clearTimeout(timer);
    },
  };
}

function typeIn(line: string): string {
  return /"type":\s*("\w{1,40}")/.exec(line)?.[1] ?? 'unknown';
}
