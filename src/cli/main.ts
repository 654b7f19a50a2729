import { CommanderError } from 'commander';
import { describeFailure, toFailure } from '../common/errors';
import { ExitCode } from '../runs/exit-code';
import { createProgram } from './program';

async function main(argv: string[]): Promise<void> {
  // A reader that has had enough, such as `head`, is no reason to abandon a run.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  const split = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const jobArgs = split < argv.length ? argv.slice(split + 1) : undefined;
  try {
    await createProgram(jobArgs).parseAsync(argv.slice(0, split), { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : ExitCode.wrongCall;
      return;
    }
    const failure = toFailure(error);
    process.stderr.write(`sparkloop: ${describeFailure(failure)}\n`);
    process.exitCode = failure.wrongCall ? ExitCode.wrongCall : ExitCode.failed;
  }
}

void main(process.argv.slice(2));
