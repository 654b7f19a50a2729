import { stripVTControlCharacters } from 'node:util';
import type { ProjectSources } from './project-sources';
import type { TestEvent } from './test-events';
import { describeThrown } from './test-failure';
import { keyOf, type TestResult, WHOLE_SUITE } from './test-result';

const OUTPUT_BYTES = 32 * 1024;

interface Span {
  suite: string;
  name: string;
  since: number;
  output: Buffer;
}

/** Turns the events and the output of one JVM's tests into results. */
export class ResultReader {
  /** Whether the JVM has said that no more tests will run. */
  isDone = false;
  /** Whether a framework has given up, and with what if no test was running. */
  wasCutShort = false;
  abortedWith: TestEvent | undefined;

  private readonly running = new Map<string, Span>();
  /** The time since the last test. It stands for a test whose framework does not say when it begins. */
  private between: Span = spanOf('', undefined);

  constructor(
    private readonly sources: ProjectSources,
    private readonly onResult: (result: TestResult, event: TestEvent | undefined) => void,
  ) {}

  /** Tests that run at once all get the output. */
  output(bytes: Buffer): void {
    for (const span of this.running.size > 0 ? this.running.values() : [this.between])
      span.output = Buffer.concat([span.output, bytes]).subarray(-OUTPUT_BYTES);
  }

  read(event: TestEvent): void {
    const { step, suite, name } = event;
    if (step === 'done') {
      this.isDone = true;
    } else if (step === 'started' && name !== undefined) {
      this.running.set(keyOf(event), spanOf(suite, name));
    } else if (step === 'started' && suite !== this.between.suite) {
      this.between = spanOf(suite, undefined);
    } else if (step === 'ended') {
      const span = this.running.get(keyOf(event)) ?? this.between;
      this.running.delete(keyOf(event));
      const details = event.status === 'failed' ? this.describe(event) : undefined;
      this.end({ ...span, suite, name: name ?? WHOLE_SUITE }, event, details);
    } else if (step === 'aborted') {
      this.wasCutShort = true;
      if (this.running.size === 0) this.abortedWith ??= event;
      else this.failRunning(this.describe(event), event);
    }
  }

  describe(event: TestEvent): ReturnType<typeof describeThrown> {
    return describeThrown(event, this.sources);
  }

  /** Fails the tests that were running when the JVM's work ended, or else the suite. Gives false if none had begun. */
  failRunning(details: Pick<TestResult, 'message'>, event?: TestEvent): boolean {
    const spans = (this.running.size > 0 ? [...this.running.values()] : [this.between]).filter(
      ({ suite }) => suite,
    );
    this.running.clear();
    for (const span of spans) this.end(span, event, details);
    return spans.length > 0;
  }

  /** What was printed outside any test. */
  get looseOutput(): string {
    return stripVTControlCharacters(this.between.output.toString());
  }

  private end(
    { suite, name, since, output }: Span,
    event: TestEvent | undefined,
    details: object | undefined,
  ): void {
    const status = event?.status ?? 'failed';
    const durationMs =
      status === 'skipped' ? 0 : (event?.durationMs ?? Math.round(performance.now() - since));
    const printed = details && output.length > 0 && { output: stripVTControlCharacters(output.toString()) };
    this.between = spanOf(suite, undefined);
    this.onResult({ suite, name, status, durationMs, ...details, ...printed }, event);
  }
}

function spanOf(suite: string, name = WHOLE_SUITE): Span {
  return { suite, name, since: performance.now(), output: Buffer.alloc(0) };
}
