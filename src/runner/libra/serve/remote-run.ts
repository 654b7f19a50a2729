import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { WebSocket } from 'ws';
import { onAbort } from '../../../common/abort';
import { messageOf } from '../../../common/errors';
import { type Endpoint, reach, requestJson, urlOf, QUESTION_SECONDS } from '../../http/client';
import type { Execution, Outcome } from '../../target';
import { LostError } from '../submission';
import { PING_MS, RunUpdate, ServedRun } from './contract';

const RETRY_MS = 250;

/** How long the server may be out of reach, and how long it has to end a job, before the run is LOST. */
const PATIENCE = { contactMs: 30_000, stopMs: 60_000 };

/** Follows a run on `sparkloop serve` to its end. No output is lost or repeated when the connection drops. */
export class RemoteRun {
  private readonly path: string;
  private readonly over = new AbortController();
  private readonly signal: AbortSignal;
  private offset = 0;
  private lastContact = Date.now();
  private shown = '';
  private ended: ServedRun | undefined;

  constructor(
    private readonly execution: Execution,
    private readonly endpoint: Endpoint,
    id: string,
    private readonly patience = PATIENCE,
  ) {
    this.path = `/api/v1/runs/${id}`;
    this.signal = AbortSignal.any([execution.disconnect, this.over.signal]);
  }

  async follow(): Promise<Outcome> {
    const { execution } = this;
    let stopTimer: NodeJS.Timeout | undefined;
    execution.onWriteCheck(() => this.mayBeWriting());
    const cleanUps = [
      onAbort(execution.kill, () => void this.cancel(true)),
      onAbort(execution.signal, () => {
        void this.cancel(false);
        stopTimer = setTimeout(() => this.over.abort(), this.patience.stopMs);
      }),
    ];
    try {
      return outcomeOf(await this.untilEnded(), execution);
    } finally {
      this.over.abort();
      clearTimeout(stopTimer);
      for (const cleanUp of cleanUps) cleanUp();
    }
  }

  /** Pages take over where the socket fails, so a gateway that passes no WebSocket only makes it slower. */
  private async untilEnded(): Promise<ServedRun> {
    for (;;) {
      await this.listen();
      const hasMore = this.ended === undefined && (await this.readPage());
      if (this.ended) return this.ended;
      if (this.execution.disconnect.aborted) throw new LostError('The run was disconnected.');
      if (this.signal.aborted) throw new LostError('The server did not confirm a stop.');
      if (!hasMore) await sleep(RETRY_MS);
    }
  }

  /** Settles when the socket has closed, for whatever reason. */
  private async listen(): Promise<void> {
    const url = urlOf(this.endpoint, `${this.path}/output`, { from: String(this.offset) });
    const { headers, ca, agent } = await reach(this.endpoint, url);
    const socket = new WebSocket(url, { headers, ca, agent, handshakeTimeout: QUESTION_SECONDS * 1000 });
    const silence = setTimeout(() => socket.terminate(), 3 * PING_MS);
    const noteContact = (): void => {
      this.lastContact = Date.now();
      silence.refresh();
    };
    socket.on('error', () => undefined).on('ping', noteContact);
    socket.on('message', (data: Buffer) => {
      noteContact();
      try {
        if (socket.readyState === WebSocket.OPEN) this.take(v.parse(RunUpdate, JSON.parse(data.toString())));
        if (this.ended) socket.terminate();
      } catch {
        // The page that is read next says what is wrong with the server's answers.
        socket.terminate();
      }
    });
    const closed = new Promise((resolve) => socket.once('close', resolve));
    const stopListening = onAbort(this.signal, () => socket.terminate());
    await closed;
    stopListening();
    clearTimeout(silence);
  }

  /** Gives whether there was any output. */
  private async readPage(): Promise<boolean> {
    try {
      const update = await this.ask('GET', 'output', { from: String(this.offset) }, RunUpdate);
      this.lastContact = Date.now();
      this.take(update);
      return update.output.length > 0;
    } catch (error) {
      if (this.signal.aborted) return false;
      if (Date.now() - this.lastContact > this.patience.contactMs) throw new LostError(messageOf(error));
      this.show('UNKNOWN', 'Connecting again', null);
      return false;
    }
  }

  private take({ run, output, done }: RunUpdate): void {
    if (run.state === 'RUNNING' || run.appId !== null) this.show('RUNNING', run.activity, run.appId);
    else this.show(run.state === 'CONNECTED' ? 'CONNECTED' : 'SUBMITTED', run.activity, null);
    for (const { stream, data, next } of output) {
      const bytes = Buffer.from(data, 'base64');
      if (stream === 'stdout' || stream === 'stderr') this.execution.output(stream, bytes);
      else if (stream === 'notice') this.execution.notice(bytes.toString().trimEnd());
      this.offset = next;
    }
    if (done) this.ended = run;
  }

  /** Every piece of output comes with the record, which has seldom changed. */
  private show(
    state: 'SUBMITTED' | 'CONNECTED' | 'RUNNING' | 'UNKNOWN',
    activity: string | null,
    appId: string | null,
  ): void {
    const shown = JSON.stringify([state, activity, appId]);
    if (shown === this.shown) return;
    this.shown = shown;
    this.execution.report({ state, ...(appId !== null && { appId }) });
    if (activity !== null) this.execution.progress(activity);
  }

  /** To ask twice does no harm, so this goes on until the server has heard. */
  private async cancel(force: boolean): Promise<void> {
    while (!this.signal.aborted) {
      try {
        await this.ask('POST', 'cancel', { force: String(force) }, ServedRun);
        return;
      } catch {
        await sleep(RETRY_MS);
      }
    }
  }

  private mayBeWriting(): Promise<boolean> {
    return this.ask('GET', 'writing', {}, v.object({ writing: v.boolean() })).then(
      ({ writing }) => writing,
      () => this.ended === undefined,
    );
  }

  private ask<Reply>(
    method: 'GET' | 'POST',
    what: string,
    query: Record<string, string>,
    reply: v.GenericSchema<unknown, Reply>,
  ): Promise<Reply> {
    const request = { method, path: `${this.path}/${what}`, query, timeoutSeconds: QUESTION_SECONDS };
    return requestJson(this.endpoint, { ...request, signal: this.signal }, reply);
  }
}

function outcomeOf({ state, exitCode, error }: ServedRun, { signal }: Execution): Outcome {
  if (state === 'FINISHED') return { state, exitCode: 0 };
  if (state === 'KILLED') {
    return signal.aborted ? { state } : { state, failure: { message: 'The run was stopped on the server.' } };
  }
  const failure = error === null ? {} : { failure: { message: error } };
  return { state: state === 'FAILED' ? state : 'LOST', exitCode: exitCode ?? 1, ...failure };
}
