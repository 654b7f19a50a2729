import type { Section } from './manual';

export interface KnownFailure {
  section: Section;
  /** Tried on each exception of the chain: its class, then its whole message. */
  pattern: RegExp;
  /** What happened and what to do, from the pattern's groups. */
  say(groups: (string | undefined)[], text: string): string;
}
