import { onAbort } from '../../common/abort';
import { UserError } from '../../common/errors';
import type { Jvm } from '../../common/jvm/jvm';
import { Serial } from '../../project/build/serial';
import type { DataQuery, DataTable } from '../data/data-table';
import { type QueryAnswer, tablesIn } from '../data/query-answer';
import { STOP_GRACE_MS } from './supervision';

/** Takes a session's queries for data one at a time, and ends them when a run needs the session. */
export class SessionQueries {
  private readonly turns = new Serial();
  private untilNextRun = new AbortController();

  constructor(
    private readonly jvm: Jvm,
    private readonly logFile: string,
    /** Settles when the JVM has ended its work on the query. */
    private readonly send: (query: DataQuery) => Promise<QueryAnswer | undefined>,
  ) {}

  ask(query: DataQuery, callersSignal: AbortSignal): Promise<DataTable[]> {
    const signal = AbortSignal.any([callersSignal, this.untilNextRun.signal]);
    return this.turns.run(async () => {
      signal.throwIfAborted();
      let killTimer: NodeJS.Timeout | undefined;
      const stopListening = onAbort(signal, () => {
        this.jvm.send({ type: 'stop' });
        killTimer = setTimeout(() => this.jvm.kill(), STOP_GRACE_MS);
      });
      const given = await this.send(query);
      stopListening();
      clearTimeout(killTimer);
      signal.throwIfAborted();
      return tablesIn(given, this.logFile);
    });
  }

  /** Settles when the JVM is free. */
  async giveWay(): Promise<void> {
    this.untilNextRun.abort(new UserError('A run has begun in the session, so the query was stopped.'));
    this.untilNextRun = new AbortController();
    await this.turns.run(() => undefined);
  }
}
