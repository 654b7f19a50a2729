import type { Problem } from '../../common/errors';
import { counted } from '../../common/quantities';
import { BuildError } from '../project';

/** The errors come first, so that the first problem is the one to go to. */
export function compileError(problems: Problem[]): BuildError {
  const errors = problems.filter(({ severity }) => severity === 'error');
  const warnings = problems.filter(({ severity }) => severity === 'warning');
  const count = counted(errors.length, 'error');
  return new BuildError(`The build failed with ${count}.`, [...errors, ...warnings]);
}
