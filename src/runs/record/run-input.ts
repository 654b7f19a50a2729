import { unlessAborted } from '../../common/abort';
import { deferred } from '../../common/deferred';

interface Client {
  /** Tells the client that the job waits for input. */
  ask: () => void;
  gone: AbortSignal;
}

/** A run's standard input. It is empty unless a client has said that it will supply it. */
export class RunInput {
  private isExpected = false;
  private readonly client = deferred<Client>();
  private next = deferred<string>();

  /** Makes a job that reads wait for `offer`. */
  expect(): void {
    this.isExpected = true;
  }

  offer(client: Client): void {
    this.client.resolve(client);
  }

  write(base64: string): void {
    this.next.resolve(base64);
  }

  /** A client that has gone is an error and no end of input, or the job would take half of it for the whole. */
  async read(): Promise<string> {
    if (!this.isExpected) return '';
    const { ask, gone } = await this.client.promise;
    this.next = deferred<string>();
    ask();
    return unlessAborted(this.next.promise, gone).catch(() => {
      throw new Error('The command that supplied the standard input has ended.');
    });
  }
}
