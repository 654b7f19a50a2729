import * as v from 'valibot';
import type WebSocket from 'ws';
import { onAbort } from '../common/abort';
import { UserError } from '../common/errors';
import type { Address } from './address';
import {
  type CallName,
  type CallOptions,
  calls,
  type ClientMessage,
  type Params,
  type Result,
  type ServiceClient,
  type ServiceEvent,
  ServiceMessage,
} from './protocol';

const HANDSHAKE_MS = 10_000;

interface PendingCall extends CallOptions {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** Gives undefined where no service answers at the address. */
export async function openConnection({ port, token }: Address): Promise<ServiceClient | undefined> {
  // The extension activates sooner without it.
  const { WebSocket } = await import('ws');
  const socket = new WebSocket(`ws://127.0.0.1:${port}/`, {
    headers: { authorization: `Bearer ${token}` },
    handshakeTimeout: HANDSHAKE_MS,
    perMessageDeflate: false,
  });
  const connection = new Connection(socket);
  return new Promise((resolve) => {
    socket.once('open', () => resolve(connection));
    socket.on('error', () => resolve(undefined));
  });
}

class Connection implements ServiceClient {
  readonly closed: Promise<void>;
  private readonly pending = new Map<number, PendingCall>();
  private readonly listeners = new Set<(event: ServiceEvent) => void>();
  private lastCall = 0;
  private waitingConsumers = 0;

  constructor(private readonly socket: WebSocket) {
    socket.on('message', (data: Buffer) =>
      this.receive(v.parse(ServiceMessage, JSON.parse(data.toString()))),
    );
    this.closed = new Promise((resolve) => {
      socket.once('close', () => {
        for (const call of this.pending.values()) call.reject(serviceGone());
        resolve();
      });
    });
  }

  async call<Name extends CallName>(
    name: Name,
    params: Params<Name>,
    options: CallOptions = {},
  ): Promise<Result<Name>> {
    if (this.socket.readyState !== this.socket.OPEN) throw serviceGone();
    const call = ++this.lastCall;
    const answer = new Promise((resolve, reject) => this.pending.set(call, { ...options, resolve, reject }));
    this.send({ type: 'call', call, name, params });
    const stopListening =
      options.signal && onAbort(options.signal, () => this.send({ type: 'cancel', call }));
    try {
      return v.parse(calls[name].result, await answer);
    } finally {
      stopListening?.();
      this.pending.delete(call);
    }
  }

  onEvent(listener: (event: ServiceEvent) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  close(): void {
    this.socket.terminate();
  }

  private send(message: ClientMessage): void {
    this.socket.send(JSON.stringify(message));
  }

  private receive(message: ServiceMessage): void {
    if (!('call' in message)) {
      for (const listener of this.listeners) listener(message);
      return;
    }
    const call = this.pending.get(message.call);
    if (message.type === 'result') {
      call?.resolve(message.result);
    } else if (message.type === 'failure') {
      call?.reject(new UserError(message.failure.message, message.failure));
    } else if (message.type === 'progress') {
      call?.onProgress?.(message.activity);
    } else {
      const { stream, base64, next } = message;
      const consumed = call?.onOutput?.({ stream, bytes: Buffer.from(base64, 'base64'), next });
      if (consumed) void this.pauseFor(consumed);
    }
  }

  private async pauseFor(consumed: Promise<void>): Promise<void> {
    if (this.waitingConsumers++ === 0) this.socket.pause();
    await consumed.catch(() => undefined);
    if (--this.waitingConsumers === 0) this.socket.resume();
  }
}

function serviceGone(): UserError {
  return new UserError('The Sparkloop service has ended.', {
    remedy:
      'A run that it had is LOST, and its output so far is kept. The next command starts a new service.',
  });
}
