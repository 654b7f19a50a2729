import { messageOf } from '../../common/errors';
import { onAbort } from '../../common/abort';
import type { Jvm } from '../../common/jvm/jvm';
import type { Exit } from '../../common/process';
import { type Execution, type Outcome, failed } from '../target';
import type { RunnerEvent } from './events';
import { isAttachmentEvent } from '../attachments/attachments';

/** How long a job has to wind down before its JVM is killed. */
export const STOP_GRACE_MS = 4000;

/** Ties one run to the JVM that it is in: passes on what the JVM says, and what the user asks. */
export class Supervision {
  private readonly writeChecks: ((isWriting: boolean) => void)[] = [];
  private readonly cleanUps: (() => void)[];
  private hasEnded = false;
  private killTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly execution: Execution,
    private readonly jvm: Jvm,
    askToStop: () => void,
  ) {
    execution.onWriteCheck(
      () =>
        new Promise((resolve) => {
          this.writeChecks.push(resolve);
          jvm.send({ type: 'checkWriting' });
        }),
    );
    this.cleanUps = [
      onAbort(execution.kill, () => jvm.kill()),
      onAbort(execution.signal, () => {
        askToStop();
        this.killTimer = setTimeout(() => {
          execution.notice(`The job did not stop within ${STOP_GRACE_MS / 1000} s, so its JVM is killed.`);
          jvm.kill();
        }, STOP_GRACE_MS);
      }),
    ];
  }

  handle(event: RunnerEvent): void {
    if (event.type === 'context') {
      this.execution.report({ state: 'RUNNING', appId: event.appId, uiUrl: event.uiUrl ?? undefined });
    } else if (event.type === 'notice') {
      this.execution.notice(event.text);
    } else if (event.type === 'retiring') {
      this.execution.notice(`The session's JVM is replaced, because ${event.reason}.`);
    } else if (isAttachmentEvent(event)) {
      const reply = this.execution.attach(event);
      if (reply) this.jvm.send(reply);
    } else if (event.type === 'wantsInput') {
      void this.passOnInput();
    } else if (event.type === 'writing') {
      this.writeChecks.shift()?.(event.writing);
    }
  }

  /** Call this once the work has ended. */
  conclude({ code, signal, fault }: Exit): Outcome {
    this.hasEnded = true;
    clearTimeout(this.killTimer);
    for (const cleanUp of this.cleanUps) cleanUp();
    this.execution.onWriteCheck(() => Promise.resolve(false));
    for (const answer of this.writeChecks.splice(0)) answer(false);

    if (this.execution.signal.aborted) return { state: 'KILLED' };
    if (fault)
      return failed(
        fault,
        'Run the job again. If it recurs, report it with the log that "sparkloop doctor" names.',
      );
    // A process keeps only the low byte of its status, except on Windows.
    const exitCode = process.platform === 'win32' ? code : code & 0xff;
    if (exitCode === 0) return { state: 'FINISHED', exitCode };
    const failure = signal && {
      message: `The JVM was ended by ${signal}.`,
      remedy: 'If nobody killed it, the machine may have run out of memory.',
    };
    return { state: 'FAILED', exitCode, ...(failure && { failure }) };
  }

  private async passOnInput(): Promise<void> {
    const answer = await (this.execution.readInput?.() ?? Promise.resolve('')).then(
      (base64) => ({ base64 }),
      (error: unknown) => ({ failure: messageOf(error) }),
    );
    if (!this.hasEnded) this.jvm.send({ type: 'input', ...answer });
  }
}
