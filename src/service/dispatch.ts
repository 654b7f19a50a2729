import * as v from 'valibot';
import type { WebSocket } from 'ws';
import { toFailure, UserError } from '../common/errors';
import type { CallContext, Handlers } from './handlers';
import { type CallName, calls, ClientMessage, type Params, type ServiceMessage } from './protocol';
import { log } from '../common/log';

/** Clients make such calls all the time, so they are logged only when they fail. */
const FREQUENT_CALL = /^(?:list|get|read|precompile|\w+Input)/;

export function send(socket: WebSocket, message: ServiceMessage): Promise<void> {
  // A client that has gone is noticed through its socket's closing.
  return new Promise((resolve) => socket.send(JSON.stringify(message), () => resolve()));
}

/** Answers one client's calls until it goes. */
export function serveClient(socket: WebSocket, handlers: Handlers): void {
  const running = new Map<number, AbortController>();

  async function handleCall(call: number, name: string, params: unknown): Promise<void> {
    const cancellation = new AbortController();
    running.set(call, cancellation);
    const context: CallContext = {
      signal: cancellation.signal,
      progress: (activity) => void send(socket, { type: 'progress', call, activity }),
      output: ({ stream, bytes, next }) =>
        send(socket, { type: 'output', call, stream, base64: bytes.toString('base64'), next }),
    };
    try {
      if (!isCallName(name))
        throw new UserError(`The running service does not know "${name}".`, {
          remedy: 'Run "sparkloop shutdown", and try again.',
        });
      if (!FREQUENT_CALL.test(name)) log.info(`A client calls ${name}.`);
      await send(socket, { type: 'result', call, result: await invoke(handlers, name, params, context) });
    } catch (error) {
      // The client shows a UserError, whose message may repeat what the user typed.
      if (error instanceof UserError) log.warn(`The call ${name} was refused.`);
      else if (!cancellation.signal.aborted) log.error(`The call ${name} failed.`, error);
      await send(socket, { type: 'failure', call, failure: toFailure(error) });
    } finally {
      running.delete(call);
    }
  }

  socket.on('message', (data: Buffer) => {
    const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), ClientMessage), data.toString());
    if (!parsed.success) socket.terminate();
    else if (parsed.output.type === 'cancel') running.get(parsed.output.call)?.abort();
    else void handleCall(parsed.output.call, parsed.output.name, parsed.output.params);
  });
  socket.on('error', () => socket.terminate());
  socket.on('close', () => running.forEach((cancellation) => cancellation.abort()));
}

function isCallName(name: string): name is CallName {
  return Object.hasOwn(calls, name);
}

// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- It ties the handler to its schema.
function invoke<Name extends CallName>(
  handlers: Handlers,
  name: Name,
  params: unknown,
  context: CallContext,
): unknown {
  const parsed: Params<Name> = v.parse(calls[name].params, params);
  return handlers[name](parsed, context);
}
