import { existsSync, lstatSync, realpathSync, rmdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf, UserError } from '../../common/errors';
import { moveFile, namesIn } from '../../common/files';
import { noCheckpoint, queryIdOf } from './read';

/** A run that has not ended. */
export interface CheckpointUser {
  id: string;
  job: string;
  checkpoints?: string[];
}

const OWN_ENTRY = /^(metadata|offsets|commits|sources|state|\..*\.(crc|tmp)|.*\.crc|\.DS_Store)$/;

export const RESET_CONSEQUENCE =
  'The query will start from the beginning, with no state. A file sink then needs an empty output folder.';

/** Call this before asking the user, so that no question is followed by a refusal. */
export function requireResettable(folder: string, liveRuns: CheckpointUser[]): void {
  if (queryIdOf(folder) === undefined) throw noCheckpoint(folder);
  const user = liveRuns.find(({ checkpoints = [] }) =>
    checkpoints.some((used) => existsSync(used) && realpathSync(used) === realpathSync(folder)),
  );
  if (user) {
    throw new UserError(`The checkpoint ${folder} is in use by run ${user.id} (${user.job}).`, {
      remedy: 'Stop that run first.',
    });
  }
  const foreign = namesIn(folder).filter((name) => !OWN_ENTRY.test(name));
  if (foreign.length > 0) {
    throw new UserError(`${folder} holds more than a checkpoint: ${foreign.slice(0, 5).join(', ')}.`, {
      remedy: "Move those out first, or change the query's checkpointLocation to a folder of its own.",
    });
  }
}

/** Moves the checkpoint aside, and gives its new place. */
export function resetCheckpoint(folder: string, liveRuns: CheckpointUser[]): string {
  requireResettable(folder, liveRuns);
  const number = (setAsideFrom(folder).at(-1)?.number ?? 0) + 1;
  const aside = `${folder}.reset-${number}`;
  move(folder, aside);
  return aside;
}

export function lastReset(folder: string): string | undefined {
  return setAsideFrom(folder).findLast(({ path }) => queryIdOf(path) !== undefined)?.path;
}

/** Brings back what was last moved aside. A checkpoint that has taken its place is moved aside in turn. */
export function restoreCheckpoint(
  folder: string,
  liveRuns: CheckpointUser[],
): { restored: string; movedAside?: string } {
  const restored = lastReset(folder);
  if (restored === undefined) {
    throw new UserError(`There is nothing to restore for ${folder}.`, {
      remedy: `A reset leaves the old checkpoint beside it, as ${basename(folder)}.reset-1.`,
    });
  }
  const there = lstatSync(folder, { throwIfNoEntry: false });
  const isEmpty = there?.isDirectory() === true && namesIn(folder).length === 0;
  if (isEmpty) rmdirSync(folder);
  const movedAside = there && !isEmpty ? resetCheckpoint(folder, liveRuns) : undefined;
  move(restored, folder);
  return { restored, movedAside };
}

/** Oldest first. */
function setAsideFrom(folder: string): { path: string; number: number }[] {
  const prefix = `${basename(folder)}.reset-`;
  return namesIn(dirname(folder))
    .filter((name) => name.startsWith(prefix) && /^\d{1,9}$/.test(name.slice(prefix.length)))
    .map((name) => ({ path: join(dirname(folder), name), number: Number(name.slice(prefix.length)) }))
    .sort((a, b) => a.number - b.number);
}

function move(from: string, to: string): void {
  try {
    moveFile(from, to);
  } catch (error) {
    throw new UserError(`${from} could not be moved (${messageOf(error)}).`, {
      remedy: 'Check that no program has it open, and that you may write to the folder above it.',
    });
  }
}
