import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { messageOf, UserError } from '../../common/errors';
import { isSource } from '../../project/discovery/mains';
import type { TestChoice } from '../../project/jobs/kinds/test';
import { realPathOf } from '../../project/root';
import { parseContent } from '../../runner/attachments/attachments';
import type { FileCoverage } from '../../runner/attachments/coverage';
import { keyOf } from '../../runner/tests/test-result';
import { ExitCode } from '../../runs/exit-code';
import type { Run } from '../../runs/run';
import { connectToService } from '../../service/client';
import type { ServiceClient } from '../../service/protocol';
import { onInterrupt } from '../interrupts';
import { junitXml } from '../junit-xml';
import { currentCaller, type ListFlags, rootFor, using } from '../project';
import { printJson, printTable } from '../table';
import { Terminal } from '../terminal';

export interface TestFlags extends ListFlags {
  list?: boolean;
  failed?: boolean;
  watch?: boolean;
  junitXml?: string;
  coverage?: boolean;
  debug?: boolean;
  timeout?: number;
  fresh?: boolean;
  showOutput?: boolean;
  installMissing?: boolean;
}

export async function test(filters: string[], flags: TestFlags): Promise<void> {
  const root = await rootFor(flags);
  const tests: TestChoice = {
    filters: await Promise.all(filters.map((filter) => withAbsolutePath(filter, root))),
    failed: flags.failed,
    coverage: flags.coverage,
  };
  await using(await connectToService(root), async (client) => {
    if (flags.list) return list(client, tests, flags);
    const terminal = new Terminal({
      hidden: flags.showOutput ? [] : ['stdout', 'stderr'],
      ...(flags.json && {
        resultsTo: process.stderr,
        keepStdout: (bytes) => void process.stderr.write(bytes),
      }),
    });
    const start = (choice: TestChoice, trigger: Run['trigger']): Promise<Run> => {
      const options = { timeout: flags.timeout, ...(flags.fresh && { mode: 'jar' as const }) };
      const request = { tests: choice, options, debug: flags.debug };
      return client.call('startRun', { request, trigger, caller: currentCaller() });
    };
    const onEnd = (run: Run): Promise<void> => printReports(client, run, root, flags);
    if (flags.watch) {
      const { watchAndRun } = await import('../watch-loop');
      // Class files show what a change to a source can affect, and nothing shows that for another file.
      const choiceAfter = (saved: string[]): TestChoice =>
        saved.length === 0 ? tests : { ...tests, failed: undefined, affected: saved.every(isSource) };
      return watchAndRun(client, {
        root,
        ownFiles: [],
        terminal,
        onEnd,
        start: (saved) => start(choiceAfter(saved), 'save'),
      });
    }
    let run = await runOnce(client, start(tests, 'manual'), terminal);
    const { missing } = run.failure ?? {};
    if (missing && (await (await import('./install')).offerToInstall(missing, flags.installMissing === true)))
      run = await runOnce(client, start(tests, 'manual'), terminal);
    process.exitCode = run.exitCode ?? ExitCode.failed;
    await onEnd(run);
  });
}

async function runOnce(client: ServiceClient, starting: Promise<Run>, terminal: Terminal): Promise<Run> {
  const stopListening = onInterrupt(
    (how) => void starting.then(({ id }) => client.call(how, { id })).catch(() => undefined),
  );
  try {
    return await terminal.follow(client, (await starting).id, { follow: true });
  } finally {
    stopListening();
  }
}

async function list(client: ServiceClient, tests: TestChoice, { json }: TestFlags): Promise<void> {
  const terminal = new Terminal();
  // A notice is a sentence, and an activity is not.
  const onProgress = (text: string): void => {
    if (text.endsWith('.')) terminal.say(text);
  };
  const found = await client.call('listTests', { tests, caller: currentCaller() }, { onProgress });
  if (json) printJson({ tests: found });
  else process.stdout.write(found.map((one) => `${keyOf(one)}\n`).join(''));
}

async function printReports(client: ServiceClient, run: Run, root: string, flags: TestFlags): Promise<void> {
  if (!flags.json && flags.junitXml === undefined && !run.hasCoverage) return;
  const contentOf = (name: 'tests' | 'coverage'): Promise<unknown> =>
    client.call('getAttachment', { id: run.id, name });
  const tests = parseContent('tests', await contentOf('tests')) ?? [];
  const coverage = run.hasCoverage ? parseContent('coverage', await contentOf('coverage')) : undefined;
  if (flags.json) printJson({ ...run, tests, coverage });
  else if (coverage) printCoverage(coverage, root);
  if (flags.junitXml !== undefined) writeReport(flags.junitXml, junitXml(tests));
}

function printCoverage(files: FileCoverage[], root: string): void {
  const share = (lines: FileCoverage['lines']): string[] => {
    const covered = lines.filter(({ isCovered }) => isCovered).length;
    return [`${covered}/${lines.length}`, `${Math.floor((100 * covered) / Math.max(lines.length, 1))} %`];
  };
  const rows = files.map(({ file, lines }) => [relative(root, file), ...share(lines), missedIn(lines)]);
  process.stdout.write('\n');
  const total = ['All files', ...share(files.flatMap(({ lines }) => lines))];
  printTable(
    ['FILE', 'LINES', 'COVERED', 'NOT REACHED'],
    rows.length > 0 ? [...rows, total] : [],
    'The project has no main classes to measure.',
  );
}

/** As in "4, 9-12". */
function missedIn(lines: FileCoverage['lines']): string {
  return lines
    .map(({ line, isCovered }, index) => {
      const [isFirst, isLast] = [
        lines[index - 1]?.isCovered !== false,
        lines[index + 1]?.isCovered !== false,
      ];
      if (isCovered || !(isFirst || isLast)) return '';
      return isFirst ? `, ${line}` : `-${line}`;
    })
    .join('')
    .slice(2);
}

function writeReport(file: string, content: string): void {
  try {
    mkdirSync(dirname(resolve(file)), { recursive: true });
    writeFileSync(file, content);
  } catch (error) {
    throw new UserError(`${file} could not be written (${messageOf(error)}).`, {
      remedy: 'Give --junit-xml a file in a folder where you may write.',
    });
  }
}

/** The service tells a path from the name of a class by its being absolute. */
async function withAbsolutePath(filter: string, root: string): Promise<string> {
  const [, path = '', test = ''] = /^([^#]*)(.*)$/s.exec(filter) ?? [];
  const isPath = /[/\\]|\.(?:java|scala)$/.test(path) || path === '.';
  if (!isPath) return filter;
  const found = [resolve(path), resolve(root, path)].find((candidate) => existsSync(candidate));
  if (found !== undefined) return (await realPathOf(found)) + test;
  // A bare file name, or a pattern, may be for any folder.
  return (
    (/[/\\]/.test(path) && !path.startsWith('*')
      ? resolve(await realPathOf('.'), path)
      : resolve(root, '**', path)) + test
  );
}
