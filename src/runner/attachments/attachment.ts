import type * as v from 'valibot';
import type { JvmCommand } from '../../common/jvm/jvm';
import type { Validation } from '../../project/config/validation';

/**
 * Something that a run produces besides its output and its state, such as its profile. Each attachment has a
 * file in this folder and a line in attachments.ts. Targets and the history need not know of it.
 */
export interface Attachment<Facts extends v.ObjectEntries, Event = never, Content = never> {
  /** The optional fields that it adds to a run's record, which every client is sent. They must be small. */
  readonly facts: Facts;
  /** The event of the run's JVM that feeds it, if one does. */
  readonly event?: v.GenericSchema<unknown, Event>;
  /** What clients get from the `getAttachment` call, if it has content beyond its facts. */
  readonly content?: v.GenericSchema<unknown, Content>;
  /** Begins to collect for one run. */
  open(run: AttachedRun<v.InferOutput<v.ObjectSchema<Facts, undefined>>>): Collector<Event, Content>;
  /** Reads the content from a run's folder. Gives undefined if the run has none. */
  read?(folder: string): Content | undefined;
}

/** A run, as its attachments see it. */
export interface AttachedRun<Facts> {
  /** The run's own folder, which is deleted with its history. */
  folder: string;
  /** The project's state folder, for what must outlive the run. */
  stateFolder: string;
  validation: Validation;
  /** Whether what the run writes may be kept, to be compared with another run's. */
  keepsOutputs: boolean;
  update(facts: Facts): void;
  notice(text: string): void;
  /** Adds text to the run's `results` stream. */
  print(text: string): void;
}

export interface Collector<Event, Content> {
  /** Takes an event. Where the JVM waits for a reply, this gives it. */
  receive?(event: Event): JvmCommand | undefined;
  /** The content so far, for an attachment that is held in memory until the run ends. */
  current?(): Content | undefined;
  /** Stores what was collected. It is called once, before the run gets its final state. */
  finish(): void;
}
