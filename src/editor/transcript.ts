import { StringDecoder } from 'node:string_decoder';
import { stripVTControlCharacters } from 'node:util';
import type { OutputStream } from '../runs/run';
import { statusText } from '../runs/status-lines';

/** media/output.tmLanguage.json knows a heading by this. */
const HEADING = '━━';

/** A line that is held back for its end is let go at this length. */
const LONGEST_HELD_LINE = 64 * 1024;

export interface RunWriter {
  write(stream: OutputStream, bytes: Buffer): void;
  end(): void;
}

/** Merges the streams of any number of runs into one readable text. */
export class Transcript {
  private readonly writers = new Set<RunWriter>();
  private lastWriter: RunWriter | undefined;
  private isBlank = true;
  private atLineStart = true;

  constructor(private readonly emit: (text: string) => void) {}

  /** A heading with the title goes above the run's output, and again wherever another run has cut in. */
  open(title: string): RunWriter {
    const streams = new Map<OutputStream, { decoder: StringDecoder; held: string }>();
    const show = (stream: OutputStream, text: string): void => {
      if (text === '') return;
      if (this.lastWriter !== writer) this.heading(title);
      this.lastWriter = writer;
      if (stream === 'status') this.endLine();
      this.put(stripVTControlCharacters(text));
    };
    const writer: RunWriter = {
      write: (stream, bytes) => {
        const state = streams.get(stream) ?? { decoder: new StringDecoder('utf8'), held: '' };
        streams.set(stream, state);
        const text = state.held + state.decoder.write(bytes);
        const wholeLinesOnly = stream === 'status' || this.writers.size > 1;
        const lastLineStart = text.lastIndexOf('\n') + 1;
        const cut =
          wholeLinesOnly && text.length - lastLineStart < LONGEST_HELD_LINE ? lastLineStart : text.length;
        state.held = text.slice(cut);
        show(stream, text.slice(0, cut));
      },
      end: () => {
        for (const [stream, { decoder, held }] of streams) show(stream, held + decoder.end());
        this.writers.delete(writer);
      },
    };
    this.writers.add(writer);
    return writer;
  }

  /** Something of ours that belongs to no run. */
  note(text: string): void {
    this.lastWriter = undefined;
    this.endLine();
    this.put(statusText(text));
  }

  /** To be called when the text so far has been thrown away. */
  restart(): void {
    this.lastWriter = undefined;
    this.isBlank = true;
    this.atLineStart = true;
  }

  private heading(title: string): void {
    this.endLine();
    this.put(`${this.isBlank ? '' : '\n'}${HEADING} ${title}\n`);
  }

  private endLine(): void {
    if (!this.atLineStart) this.put('\n');
  }

  private put(text: string): void {
    if (text === '') return;
    this.isBlank = false;
    this.atLineStart = text.endsWith('\n');
    this.emit(text);
  }
}
