import * as v from 'valibot';

/** What dev.sparkloop.launcher.libra.Report sends. */
const LauncherEvent = v.variant('type', [
  v.object({ type: v.literal('started'), java: v.string(), scala: v.string() }),
  v.object({ type: v.literal('context'), appId: v.string(), uiUrl: v.nullable(v.string()) }),
  v.object({ type: v.literal('notice'), text: v.string() }),
  v.object({ type: v.literal('progress'), tasksDone: v.number(), tasks: v.number(), isWriting: v.boolean() }),
  /** A process of the job's own is about to be ended. */
  v.object({ type: v.literal('stopping') }),
  v.object({ type: v.literal('missing'), path: v.string() }),
  v.object({ type: v.literal('refused'), reason: v.string() }),
  v.object({ type: v.literal('end'), exitCode: v.number(), wasCancelled: v.boolean(), isQuiet: v.boolean() }),
]);
export type LauncherEvent = v.InferOutput<typeof LauncherEvent>;

export interface ReportListener {
  event(event: LauncherEvent): void;
  output(stream: 'stdout' | 'stderr', bytes: Buffer): void;
}

/** Picks the launcher's lines out of whatever they are mixed with. */
export class ReportReader {
  private readonly frame: RegExp;
  private unfinished = '';

  constructor(
    marker: string,
    private readonly listener: ReportListener,
  ) {
    this.frame = new RegExp(`${marker}([12e])([A-Za-z0-9+/=]*)\\r?\\n`, 'g');
  }

  /** For the report file, whose pieces may end anywhere. */
  push(bytes: Buffer): void {
    const text = this.unfinished + bytes.toString('latin1');
    const end = text.lastIndexOf('\n') + 1;
    this.unfinished = text.slice(end);
    this.take(text.slice(0, end));
  }

  /** Gives what is left of the text without the launcher's lines. */
  take(text: string): string {
    return text.replace(this.frame, (_line, kind: string, base64: string) => {
      const payload = Buffer.from(base64, 'base64');
      if (kind === 'e') this.listener.event(v.parse(LauncherEvent, JSON.parse(payload.toString())));
      else this.listener.output(kind === '1' ? 'stdout' : 'stderr', payload);
      return '';
    });
  }
}
