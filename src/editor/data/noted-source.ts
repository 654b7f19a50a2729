import { diffArrays } from 'diff';
import { type Call, SourceCalls } from '../../project/discovery/calls';
import type { Language } from '../../project/discovery/tokens';
import {
  columnsIn,
  type DatasetNotes,
  type NestedColumn,
  type NotedDataset,
} from '../../runner/attachments/datasets';
import { parseSite, type Site } from '../../runs/data/file-steps';

/** A source that differs by more tokens than this from the run's is taken for another. */
const MAX_EDITS = 2000;

export interface Schema extends Pick<NotedDataset, 'varies' | 'hidden'> {
  columns: NestedColumn[];
}

/** What a run saw of one call. */
export interface Step {
  /** Its line in the run's source. */
  line: number;
  input?: Schema | undefined;
  output?: Schema | undefined;
}

/** A source as a run compiled it, with the run's step for each call. */
export class RunSource {
  readonly source: SourceCalls;
  /** By the index of a call's name. */
  readonly steps = new Map<number, Step>();

  constructor(text: string, language: Language, allNotes: DatasetNotes[]) {
    this.source = new SourceCalls(text, language);
    for (const notes of allNotes) {
      const schemaOf = (dataset: NotedDataset | undefined): Schema | undefined =>
        dataset && { columns: columnsIn(notes, dataset), varies: dataset.varies, hidden: dataset.hidden };
      const groups = new Map<string, (Site & Step)[]>();
      for (const { site, input, output } of notes.steps) {
        const step = { ...parseSite(site), input: schemaOf(input), output: schemaOf(output) };
        const key = `${step.line} ${step.method}`;
        groups.set(key, [...(groups.get(key) ?? []), step]);
      }
      for (const group of groups.values()) this.assign(group.sort((a, b) => a.index - b.index));
    }
  }

  /** A class file has no columns, so the calls of one method on one line are told apart by their order. */
  private assign(steps: (Site & Step)[]): void {
    const { source } = this;
    const { line, method } = steps[0] ?? { line: 0, method: '' };
    const named = source.calls.filter(({ name }) => name === method).sort((a, b) => a.last - b.last);
    const onLine = named.filter(({ at }) => source.lineOf(at) === line);
    // Older compilers give a call the line of its last argument.
    const spanning = named.filter(({ at, last }) => source.lineOf(at) < line && line <= source.lineOf(last));
    const calls = [
      onLine,
      onLine.filter(({ receiver }) => receiver !== undefined),
      onLine.length > 0 ? [] : spanning,
    ].find((candidates) => candidates.length === steps.length);
    // A lambda's calls are compiled into a method of their own, and so are out of order.
    const [first, last] = [onLine[0]?.at ?? 0, onLine.at(-1)?.last ?? 0];
    const hasLambda = source.tokens
      .slice(first, last)
      .some(({ text }, at) => text === '>' && /^[-=]$/.test(source.textAt(first + at - 1)));
    if (steps.length > 1 && hasLambda) return;
    for (const [index, { at }] of calls?.entries() ?? []) {
      const step = steps[index];
      if (step) this.steps.set(at, step);
    }
  }
}

/** A source as it stands in the editor, with the steps of a run moved to where their calls are now. */
export class NotedSource {
  readonly source: SourceCalls;
  /** For each token that the run's source has too, its index there. */
  private readonly asRun = new Map<number, number>();
  /** The first and the last token at which something was added or removed. */
  private changes: { first: number; last: number } | undefined;

  /** `isOutOfDate` says that something beyond this file has changed since the run. */
  constructor(
    text: string,
    private readonly run: RunSource,
    private readonly isOutOfDate = false,
  ) {
    this.source = text === run.source.text ? run.source : new SourceCalls(text, run.source.language);
    const [before, after] = [spellingsOf(run.source), spellingsOf(this.source)];
    let [old, now] = [0, 0];
    for (const { added, removed, count } of diffArrays(before, after, { maxEditLength: MAX_EDITS }) ?? []) {
      if (added || removed)
        this.changes = { first: this.changes?.first ?? now, last: added ? now + count - 1 : now };
      else for (let index = 0; index < count; index++) this.asRun.set(now + index, old + index);
      if (!added) old += count;
      if (!removed) now += count;
    }
  }

  stepOf({ at }: Call): Step | undefined {
    return this.run.steps.get(this.asRun.get(at) ?? -1);
  }

  /** Whether a call has been typed or edited since the run. */
  isEdited({ at, last }: Call): boolean {
    const start = this.asRun.get(at);
    if (start === undefined) return true;
    for (let index = at; index <= last; index++)
      if (this.asRun.get(index) !== start + index - at) return true;
    return false;
  }

  /**
   * Whether what the run saw up to a token still holds. All edits must come after it, and lie in the block of the
   * token `within`: another method may be one that the earlier code calls.
   */
  holdsUpTo(at: number, within = at): boolean {
    const { source, changes } = this;
    if (this.isOutOfDate || !changes) return !this.isOutOfDate;
    const blockEnd = source.closing.get(source.blockOf(within)) ?? source.tokens.length;
    const between = source.tokens.slice(Math.min(at, changes.first), changes.last + 1);
    return (
      at < changes.first &&
      source.blockOf(within) < changes.first &&
      changes.last <= blockEnd &&
      !between.some(({ text }) => text === 'def')
    );
  }
}

function spellingsOf({ tokens, text }: SourceCalls): string[] {
  return tokens.map((token) => (token.end === undefined ? token.text : text.slice(token.offset, token.end)));
}
